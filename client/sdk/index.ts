export type { AuthActions, GatehouseClient } from "./actions.ts";
export { createClient } from "./client.ts";
export { type ErrorCode, GatehouseError } from "./error.ts";
export type { Organization, OrganizationMember } from "./organizations.ts";
export type { Passkey } from "./passkeys.ts";
export type {
  AuthState,
  ChangeListener,
  ClientOptions,
  Confirmed,
  Credentials,
  EndReason,
  Mode,
  NewAccount,
  PasswordChange,
  Proof,
  Site,
  User,
} from "./types.ts";
