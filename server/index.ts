// All that a module may import. The package's root is library.ts, which adds `createGatehouse`: that
// loads the samples, so it could not stand here without an import cycle.

export type { Generated, Insertable, Selectable, SelectQueryBuilder } from "kysely";
export { sql } from "kysely";
export {
  type ErrorCode,
  type ErrorKind,
  fieldError,
  GatehouseError,
  hasCode,
  notFound,
} from "../shared/errors.ts";
export type { GatehouseEvent } from "../shared/events.ts";
export {
  byId,
  type ListQuery,
  listParameters,
  nothing,
  type Page,
  pageOf,
  z,
} from "../shared/index.ts";
export type { JsonObject, User } from "../shared/users.ts";
export { type Identity, isAdmin, type Services } from "./auth/call.ts";
export type { Hooks, SignUp } from "./auth/hooks.ts";
export {
  addColumn,
  boolean,
  type Column,
  createIndex,
  createTable,
  float,
  id,
  integer,
  optional,
  recordColumns,
  references,
  type Statement,
  string,
  text,
  time,
} from "./db/migrations/schema.ts";
export { addIncludes } from "./db/records/includes.ts";
export {
  type Model,
  type ModelCall,
  readableRows,
  requireNoChildren,
  requireParents,
  type SignedInModelCall,
} from "./db/records/models.ts";
export { ownedRows } from "./db/records/owned-rows.ts";
export { readPage, textKey } from "./db/records/paging.ts";
export { type RecordColumns, type Records, recordsOf, type Store } from "./db/records/records.ts";
export { allEqual, atomically } from "./db/rows.ts";
export type { Db, Tables } from "./db/tables.ts";
export type { Job, Module } from "./module.ts";
export type { Context } from "./trpc/context.ts";
export {
  adminProcedure,
  protectedProcedure,
  publicProcedure,
  roleProcedure,
  router,
  viewerProcedure,
} from "./trpc/procedures.ts";
export { requireAnyRole } from "./verify/claims.ts";
