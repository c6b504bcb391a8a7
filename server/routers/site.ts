import { site } from "../../shared/site.ts";
import { refreshCookie } from "../trpc/cookie-mode.ts";
import { publicProcedure } from "../trpc/procedures.ts";

export const describeSite = publicProcedure
  .meta({
    rest: { method: "GET", path: "/site" },
    summary: "Read the settings that a client needs",
  })
  .output(site)
  .query(({ ctx }) => ({
    demo: ctx.config.demo,
    registration: ctx.config.registration,
    password_min_length: ctx.config.passwordMinLength,
    require_verified_email: ctx.config.requireVerifiedEmail,
    features: ctx.moduleNames,
    cors_origins: ctx.config.corsOrigins,
    has_session: refreshCookie(ctx) !== undefined,
    cross_site: ctx.headers["sec-fetch-site"] === "cross-site",
  }));
