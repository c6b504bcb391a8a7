// All that a module may import. The package's root is library.ts, which adds `createGatehouse`: that
// loads the samples, so it could not stand here without an import cycle.

// Modules and their settings

export type { Hooks, SignUp } from "./auth/hooks.ts";
export type { Config } from "./config.ts";
export type { Finding, Job, Module, Terminal } from "./module.ts";
export { type ModuleSettings, moduleSettings, moduleState } from "./module-state.ts";
export { isLoopback } from "./settings/loopback.ts";
export type { SettingsReader } from "./settings/reader.ts";
export * as parsers from "./settings/values.ts";

// Procedures, schemas and errors

export {
  ERRORS,
  type ErrorCode,
  type ErrorKind,
  fieldError,
  GatehouseError,
  hasCode,
  notFound,
} from "../shared/errors.ts";
export { FAULTS } from "../shared/faults.ts";
export {
  byId,
  byMfaToken,
  confirmed,
  grant,
  LIMITS,
  type ListQuery,
  listParameters,
  nothing,
  type Page,
  pageOf,
  z,
} from "../shared/index.ts";
export { parseInput } from "../shared/input.ts";
export { PATHS } from "../shared/pages.ts";
export type { Context } from "./trpc/context.ts";
export {
  adminInPersonProcedure,
  adminProcedure,
  inPersonProcedure,
  organizationProcedure,
  protectedProcedure,
  publicProcedure,
  roleProcedure,
  router,
  signInProcedure,
  viewerProcedure,
} from "./trpc/procedures.ts";
export { requireAnyRole } from "./verify/claims.ts";

// Tables and queries

export type { Generated, Insertable, Selectable, SelectQueryBuilder } from "kysely";
export { sql } from "kysely";
export { type Retention, sweep } from "./auth/sweep.ts";
export { ConstraintError } from "./db/errors.ts";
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
  type OrganizationModelCall,
  readableRows,
  requireNoChildren,
  requireParents,
  type SignedInModelCall,
} from "./db/records/models.ts";
export { ownedRows } from "./db/records/owned-rows.ts";
export { readPage, searchText, textKey } from "./db/records/paging.ts";
export { type RecordColumns, type Records, recordsOf, type Store } from "./db/records/records.ts";
export { allEqual, atomically, insertRow, UNSYNCED } from "./db/rows.ts";
export type { Db, SessionsTable, Tables } from "./db/tables.ts";

// Accounts, and the transactions that change them

export { accountKey, nameOf } from "../shared/names.ts";
export type { JsonObject, User } from "../shared/users.ts";
export { byPasswordOrLink, type FirstWayIn, register } from "./auth/accounts/register.ts";
export {
  type Account,
  accountsById,
  findAccount,
  getAccount,
  isUsernameTaken,
  lockAccount,
} from "./auth/accounts/store.ts";
export {
  type Call,
  type Granting,
  type Hashing,
  type Identity,
  isAdmin,
  type Named,
  now,
  type Services,
  type SignedInCall,
  type Transaction,
  type Transfer,
  transaction,
  type WayInKind,
} from "./auth/call.ts";
export { markVerified } from "./auth/recovery/address.ts";
export { spentLink } from "./auth/recovery/links.ts";
export { notify, requestMail } from "./auth/recovery/mail.ts";

// Events and the outbox

export type { GatehouseEvent } from "../shared/events.ts";
export { audit } from "./auth/audit.ts";
export { cancelEvents, orderEvents } from "./auth/events.ts";
export { type Courier, enqueue, enqueueAll } from "./auth/outbox/outbox.ts";
export { retryAllNow } from "./auth/outbox/waiting.ts";

// Ways to sign in

export { BrowserBinding } from "./auth/browser-binding.ts";
export { issueConfirmation, requireConfirmed, requireSignIn } from "./auth/confirmation/check.ts";
export { admit, counted, type Evidence } from "./auth/gate/gate.ts";
export { enrol, enrollee } from "./auth/gate/second-step.ts";
export { redeemProof } from "./auth/passwords/check.ts";
export { checkReturnUrl } from "./auth/return-url.ts";
export { Tickets } from "./auth/tickets.ts";
export { announceWayIn, removeOwnWayIn } from "./auth/ways-in/change.ts";
export {
  browserSession,
  cookieSession,
  deliverGrant,
  signInBrowser,
  signOutBrowser,
} from "./trpc/cookie-mode.ts";
export { CONFIRMATION_ERRORS, deliverSignIn, GATE_ERRORS } from "./trpc/sign-in.ts";

// Sessions and credentials of other kinds

export { authenticate, usesCookie } from "./auth/authenticate.ts";
export { refuseDerived } from "./auth/derived.ts";
export { type KeyFamily, sealedKeys } from "./auth/keys/family.ts";
export { GeneratedKeys } from "./auth/keys/generated-keys.ts";
export { type KeyStore, maintainSchedule, readSchedule } from "./auth/keys/schedule.ts";
export { type Child, endHeldBy, keepAlive, startChild } from "./auth/sessions/children.ts";
export { endSessions, signOut } from "./auth/sessions/end.ts";
export { findByRefreshToken, findSession } from "./auth/sessions/find.ts";
export { type IssuedGrant, prepareGrant } from "./auth/sessions/grant.ts";
export { prepareIdentity } from "./auth/sessions/identity.ts";
export { spendRefreshToken } from "./auth/sessions/refresh.ts";
export { makeRefreshToken, sessionMac } from "./auth/sessions/refresh-token.ts";
export { type LiveSession, randomSessionId, signInClaims } from "./auth/sessions/start.ts";
export { CredentialCache, type Found } from "./verify/credential-cache.ts";
export { PrefixedTokens, withChecksum } from "./verify/prefixed-tokens.ts";

// Routes that are no procedures, and requests that Gatehouse makes

export { isHttps } from "./auth/cookies.ts";
export { refuseCrossSite } from "./auth/cross-site.ts";
export { objectionTo } from "./runtime/destinations.ts";
export { fetchOutside } from "./runtime/outbound.ts";
export { noticePage } from "./trpc/notice-page.ts";
export {
  type PlainReply,
  type PlainRequest,
  type PlainRoute,
  redirectTo,
} from "./trpc/plain-route.ts";
export type { CheckRequest, ProxyCheck, Verdict } from "./trpc/proxy-check.ts";

// Secrets, limits and time

export { networkOf } from "./auth/network.ts";
export { hashToken, isSameToken, randomToken } from "./auth/secrets/random-tokens.ts";
export type { SealedColumn } from "./auth/secrets/reseal.ts";
export { countAttempt, countUse, type Limit } from "./auth/throttle.ts";
export { DAY, HOUR, MINUTE, SECOND } from "./runtime/clock.ts";
export { messageOf } from "./runtime/messages.ts";
