import {
  departure,
  heldConfirmation,
  identities,
  linkRequest,
  unlinkRequest,
  visit,
} from "../../../shared/modules/providers/schemas.ts";
import {
  CONFIRMATION_ERRORS,
  nothing,
  protectedProcedure,
  removeOwnWayIn,
  router,
} from "../../index.ts";
import { kindOf } from "./errors.ts";
import { collectConfirmation } from "./held-confirmation.ts";
import { beginConfirmation, beginLink } from "./link.ts";
import { WAY } from "./sign-in.ts";
import { listIdentities } from "./store.ts";

const PROVIDER_ERRORS = [kindOf("provider_unavailable"), kindOf("provider_failed")];

export const providersRouter = router({
  list: protectedProcedure
    .meta({
      rest: { method: "GET", path: "/identities" },
      summary: "List the providers that are linked to your account",
    })
    .output(identities)
    .query(async ({ ctx }) => ({ data: await listIdentities(ctx, ctx.user.id) })),

  link: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/identities" },
      summary: "Begin to link a provider, in this browser",
      errors: [...CONFIRMATION_ERRORS, ...PROVIDER_ERRORS],
    })
    .input(linkRequest)
    .output(departure)
    .mutation(async ({ ctx, input }) => ({ url: await beginLink(ctx, input) })),

  unlink: protectedProcedure
    .meta({
      rest: { method: "DELETE", path: "/identities/:id" },
      summary: "Unlink a provider",
      errors: [...CONFIRMATION_ERRORS, "last_sign_in_method"],
    })
    .input(unlinkRequest)
    .output(nothing)
    .mutation(({ ctx, input }) => removeOwnWayIn(ctx, input, { kind: WAY, id: input.id })),

  confirm: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/identities/confirm" },
      summary: "Begin to confirm through a linked provider that it is you, in this browser",
      errors: ["forbidden", ...PROVIDER_ERRORS],
    })
    .input(visit)
    .output(departure)
    .mutation(async ({ ctx, input }) => ({ url: await beginConfirmation(ctx, input) })),

  collectConfirmation: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/identities/confirmation" },
      summary: "Get the confirmation that a visit to a provider left in this browser",
      errors: ["forbidden"],
    })
    .output(heldConfirmation)
    .mutation(async ({ ctx }) => ({ confirmation: await collectConfirmation(ctx) })),
});
