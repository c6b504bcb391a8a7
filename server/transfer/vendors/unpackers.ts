import { FACTOR } from "../columns/concerns.ts";
import { isBlank, keyOf } from "../columns/values.ts";
import { customPasswordHash, identifiers, mfaFactors } from "./auth0.ts";
import { credentials, requiredActions } from "./keycloak.ts";
import { linkedAccounts } from "./links.ts";
import type { Part, Unpacker } from "./nested.ts";
import { loginMethods, totpDevices } from "./supertokens.ts";

/** The nested columns that are understood, by their keys. */
const UNPACKERS: Map<string, Unpacker> = new Map(
  Object.entries({
    // Auth0
    custom_password_hash: customPasswordHash,
    identifiers,
    mfa_factors: mfaFactors,
    // Keycloak
    credentials,
    requiredActions,
    federatedIdentities: linkedAccounts,
    // SuperTokens
    loginMethods,
    totpDevices,
    // Auth0, Supabase and Cognito; Firebase's CLI and its SDK; Clerk; Better Auth and Auth.js
    identities: linkedAccounts,
    providerUserInfo: linkedAccounts,
    providerData: linkedAccounts,
    external_accounts: linkedAccounts,
    accounts: linkedAccounts,
  }).map(([name, unpacker]) => [keyOf(name), unpacker]),
);

/** Undefined unless the column is one of those, in its vendor's shape. */
export function unpack(key: string, value: unknown): Part[] | undefined {
  const unpacker = UNPACKERS.get(key);
  if (!unpacker || isBlank(value)) return undefined;
  const parts = unpacker(value)?.filter((part) => !isBlank(part.value));
  const isApp = (part: Part): boolean => part.field === "totp_secret";
  const first = parts?.find(isApp);
  // An account here has one authenticator app, so the operator must agree to lose the others.
  return parts?.map((part) =>
    isApp(part) && part !== first ? { name: "another_app", value: true, concern: FACTOR } : part,
  );
}
