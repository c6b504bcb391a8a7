import {
  byRequest,
  byUserCode,
  connectedApp,
  connectedAppQuery,
  consentAnswer,
  consentQuestion,
  deviceAnswer,
  deviceQuestion,
  logoutQuestion,
  wayOn,
} from "../../../shared/modules/oauth/consent.ts";
import {
  browserSession,
  byId,
  GatehouseError,
  inPersonProcedure,
  nothing,
  pageOf,
  protectedProcedure,
  refuseCrossSite,
  router,
} from "../../index.ts";
import { clientsRouter } from "./clients/router.ts";
import { consentQuestionOf, decideConsent } from "./flows/consent.ts";
import { decideDevice, deviceQuestionOf } from "./flows/device-approval.ts";
import { confirmLogout, logoutQuestionOf } from "./flows/logout.ts";
import { listConnectedApps, withdrawConsent } from "./grants/consents.ts";

/**
 * For Gatehouse's own pages, in a browser that holds the sign-in's cookie. A stolen access token or
 * a key could otherwise buy itself a grant that outlasts it, and so could an app in CORS_ORIGINS.
 */
const browserProcedure = protectedProcedure.use(async ({ ctx, next }) => {
  refuseCrossSite(ctx.headers, { publicUrl: ctx.config.publicUrl, corsOrigins: [] });
  const browser = await browserSession(ctx);
  if (browser?.session.id === ctx.user.sessionId) return next({ ctx: { browser } });
  const message = "Only the browser that you signed in with can do this.";
  throw new GatehouseError("forbidden", { message });
});

export const oauthRouter = router({
  clients: clientsRouter,

  consent: {
    get: browserProcedure
      .input(byRequest)
      .output(consentQuestion)
      .query(({ ctx, input }) => consentQuestionOf(ctx, input.request)),
    decide: browserProcedure
      .input(consentAnswer)
      .output(wayOn)
      .mutation(({ ctx, input }) => decideConsent(ctx, ctx.browser, input)),
  },

  device: {
    // A mutation, since a wrong code is counted, and a right one must stay out of URLs.
    find: browserProcedure
      .input(byUserCode)
      .output(deviceQuestion)
      .mutation(({ ctx, input }) => deviceQuestionOf(ctx, ctx.browser, input.user_code)),
    decide: browserProcedure
      .input(deviceAnswer)
      .output(nothing)
      .mutation(({ ctx, input }) => decideDevice(ctx, ctx.browser, input)),
  },

  logout: {
    get: browserProcedure
      .input(byRequest)
      .output(logoutQuestion)
      .query(({ ctx, input }) => logoutQuestionOf(ctx, input.request)),
    confirm: browserProcedure
      .input(byRequest)
      .output(wayOn)
      .mutation(({ ctx, input }) => confirmLogout(ctx, input.request)),
  },

  connectedApps: {
    list: protectedProcedure
      .meta({
        rest: { method: "GET", path: "/connected-apps" },
        summary: "List the apps that you have signed in to",
      })
      .input(connectedAppQuery)
      .output(pageOf(connectedApp))
      .query(({ ctx, input }) => listConnectedApps(ctx, ctx.user.id, input)),
    delete: inPersonProcedure
      .meta({
        rest: { method: "DELETE", path: "/connected-apps/:id" },
        summary: "Withdraw an app's access",
        unlimited: true,
      })
      .input(byId)
      .output(nothing)
      .mutation(({ ctx, input }) => withdrawConsent(ctx, input.id)),
  },
});
