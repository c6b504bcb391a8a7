import type { Config } from "../../config.ts";
import type { Account } from "../accounts/store.ts";
import type { LiveSession } from "../sessions/start.ts";

type Policy = Pick<Config, "requireMfa">;

export function needsMfa({ requireMfa }: Policy, { roles }: Account): boolean {
  return requireMfa === "all" || roles.some((role) => requireMfa.includes(role));
}

/** Whether a session began with less than REQUIRE_MFA now asks for. */
export function breaksPolicy(config: Policy, { session, account }: LiveSession): boolean {
  if (!needsMfa(config, account)) return false;
  if (session.amr) return !session.amr.split(" ").includes("mfa");
  // No sign-in lies behind a key's session.
  if (session.kind && !session.auth_time) return false;
  // An earlier release kept no record, but ended every session without TOTP as that was turned on.
  return !account.totp_enabled;
}

/** A sign-in's `amr`, once another factor has been given. */
export function withFactor(amr: string[], ...factor: string[]): string[] {
  return [...new Set([...amr, ...factor, "mfa"])];
}
