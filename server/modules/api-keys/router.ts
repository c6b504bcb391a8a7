import {
  apiKey,
  createdKey,
  everyKeyQuery,
  keyQuery,
  keyWithOwner,
  newOwnKey,
  newServiceKey,
} from "../../../shared/modules/api-keys/schemas.ts";
import {
  adminInPersonProcedure,
  adminProcedure,
  byId,
  CONFIRMATION_ERRORS,
  inPersonProcedure,
  nothing,
  pageOf,
  protectedProcedure,
  router,
} from "../../index.ts";
import { createOwnKey, createServiceKey, deleteKey, TOO_MANY_KEYS } from "./manage.ts";
import { listKeys } from "./store.ts";

export const apiKeysRouter = router({
  list: protectedProcedure
    .meta({ rest: { method: "GET", path: "/api-keys" }, summary: "List your API keys" })
    .input(keyQuery)
    .output(pageOf(apiKey))
    .query(({ ctx, input }) => listKeys(ctx, { ...input, user_id: ctx.user.id })),

  create: inPersonProcedure
    .meta({
      rest: { method: "POST", path: "/api-keys", status: 201 },
      summary: "Make an API key, which is shown only once",
      errors: [...CONFIRMATION_ERRORS, TOO_MANY_KEYS],
    })
    .input(newOwnKey)
    .output(createdKey)
    .mutation(({ ctx, input }) => createOwnKey(ctx, input)),

  // Whoever has stolen keys may have used the owner's allowance up.
  delete: inPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/api-keys/:id" },
      summary: "Delete one of your API keys",
      unlimited: true,
    })
    .input(byId)
    .output(nothing)
    .mutation(
      async ({ ctx, input }) => void (await deleteKey(ctx, { ...input, user_id: ctx.user.id })),
    ),

  listAll: adminProcedure
    .meta({ rest: { method: "GET", path: "/admin/api-keys" }, summary: "List everyone's API keys" })
    .input(everyKeyQuery)
    .output(pageOf(keyWithOwner))
    .query(({ ctx, input }) => listKeys(ctx, input)),

  createForService: adminInPersonProcedure
    .meta({
      rest: { method: "POST", path: "/users/:id/api-keys", status: 201 },
      summary: "Make an API key for a service account",
      errors: [...CONFIRMATION_ERRORS, "conflict", TOO_MANY_KEYS],
    })
    .input(newServiceKey)
    .output(createdKey)
    .mutation(({ ctx, input }) => createServiceKey(ctx, input)),

  deleteAny: adminInPersonProcedure
    .meta({
      rest: { method: "DELETE", path: "/admin/api-keys/:id" },
      summary: "Delete anyone's API key",
      unlimited: true,
    })
    .input(byId)
    .output(nothing)
    .mutation(async ({ ctx, input }) => void (await deleteKey(ctx, input))),
});
