import {
  client,
  clientChanges,
  clientQuery,
  clientWithSecret,
  newClient,
} from "../../../../shared/modules/oauth/clients.ts";
import {
  adminInPersonProcedure,
  adminProcedure,
  byId,
  nothing,
  pageOf,
  router,
} from "../../../index.ts";
import { createClient, deleteClient, replaceSecret, updateClient } from "./manage.ts";
import { getClient, listClients } from "./store.ts";

/** A key cannot make a client or change one, since that would give it a credential that outlasts it. */
export const clientsRouter = router({
  list: adminProcedure
    .meta({ rest: { method: "GET", path: "/oauth-clients" }, summary: "List the OAuth clients" })
    .input(clientQuery)
    .output(pageOf(client))
    .query(({ ctx, input }) => listClients(ctx.db, input)),

  create: adminInPersonProcedure
    .meta({
      rest: { method: "POST", path: "/oauth-clients", status: 201 },
      summary: "Add an OAuth client, and show its secret once",
      errors: ["conflict", "forbidden"],
    })
    .input(newClient)
    .output(clientWithSecret)
    .mutation(({ ctx, input }) => createClient(ctx, input)),

  get: adminProcedure
    .meta({ rest: { method: "GET", path: "/oauth-clients/:id" }, summary: "Read an OAuth client" })
    .input(byId)
    .output(client)
    .query(({ ctx, input }) => getClient(ctx.db, input.id)),

  update: adminInPersonProcedure
    .meta({
      rest: { method: "PATCH", path: "/oauth-clients/:id" },
      summary: "Change an OAuth client. Allowing it less ends its grants",
      errors: ["conflict", "forbidden"],
    })
    .input(clientChanges)
    .output(clientWithSecret)
    .mutation(({ ctx, input: { id, ...changes } }) => updateClient(ctx, id, changes)),

  replaceSecret: adminInPersonProcedure
    .meta({
      rest: { method: "POST", path: "/oauth-clients/:id/secret" },
      summary: "Replace an OAuth client's secret, and show the new one once",
      errors: ["conflict", "forbidden"],
    })
    .input(byId)
    .output(clientWithSecret)
    .mutation(({ ctx, input }) => replaceSecret(ctx, input.id)),

  delete: adminProcedure
    .meta({
      rest: { method: "DELETE", path: "/oauth-clients/:id" },
      summary: "Delete an OAuth client, and end its grants",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteClient(ctx, input.id)),
});
