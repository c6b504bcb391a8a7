import { fieldError } from "../../../shared/errors.ts";
import { FAULTS, withLimit } from "../../../shared/faults.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { type JsonObject, user } from "../../../shared/users.ts";
import type { Config } from "../../config.ts";
import type { Account, AccountFields } from "../accounts/store.ts";
import type { Services } from "../call.ts";
import { hookFailed, runHook } from "../hooks.ts";

/** What Gatehouse's tokens say, and what verifiers would take for its word. */
const RESERVED = new Set(
  "iss aud sub uid sid roles iat exp nbf jti amr acr auth_time azp client_id scope org_id org_roles cnf".split(
    " ",
  ),
);

type ClaimSettings = Pick<Config, "tokenClaims">;

/** The fields that TOKEN_CLAIMS names, each where it is in the user. One that is unset is left out. */
export function copiedClaims({ tokenClaims }: ClaimSettings, account: AccountFields): JsonObject {
  const { fields, metadataKeys } = tokenClaims;
  const metadata = Object.entries(account.metadata).filter(([key]) => metadataKeys.includes(key));
  const claims: [string, unknown][] = fields.map((field) => [field, account[field]]);
  if (metadata.length > 0) claims.push(["metadata", Object.fromEntries(metadata)]);
  return Object.fromEntries(claims.filter(([, value]) => value !== null));
}

function fitsInToken(claims: JsonObject): boolean {
  return Buffer.byteLength(JSON.stringify(claims)) <= LIMITS.extraClaimsBytes;
}

/** Refuses a change after which the account could be given no token. */
export function requireClaimsFit(config: ClaimSettings, account: AccountFields): void {
  const claims = copiedClaims(config, account);
  if (fitsInToken(claims)) return;
  const size = ([, value]: [string, unknown]): number => JSON.stringify(value).length;
  const [[largest] = ["metadata"]] = Object.entries(claims).sort((a, b) => size(b) - size(a));
  const message = withLimit(FAULTS.too_long_for_token, LIMITS.extraClaimsBytes);
  throw fieldError("invalid_input", largest, message);
}

/** What the app's hook adds. */
export async function hookClaims(
  { config, hooks, log }: Pick<Services, "config" | "hooks" | "log">,
  account: Account,
): Promise<JsonObject> {
  if (!hooks.claims) return {};
  const given = await runHook(config, "claims", async () => {
    const claims = await hooks.claims?.({ user: user.parse(account) });
    // Through JSON, so that a value that no token can hold fails here, as the hook's fault.
    return JSON.parse(JSON.stringify(claims ?? {})) as unknown;
  });
  if (typeof given !== "object" || !given || Array.isArray(given))
    throw hookFailed("claims", "must return an object");

  const { fields, metadataKeys } = config.tokenClaims;
  const copied: string[] = metadataKeys.length > 0 ? [...fields, "metadata"] : fields;
  const refused = Object.keys(given).filter((name) => RESERVED.has(name) || copied.includes(name));
  if (refused.length > 0)
    log.error(
      { claims: refused },
      "Left out claims of the claims hook, since Gatehouse sets those",
    );

  const claims = Object.fromEntries(
    Object.entries(given).filter(([name]) => !refused.includes(name)),
  );
  if (fitsInToken({ ...claims, ...copiedClaims(config, account) })) return claims;
  throw hookFailed("claims", `takes the extra claims past ${LIMITS.extraClaimsBytes} bytes`);
}
