import { GatehouseError } from "../../../shared/errors.ts";
import { MINUTE } from "../../runtime/clock.ts";
import type { Account } from "../accounts/store.ts";
import type { Call } from "../call.ts";
import { Tickets } from "../tickets.ts";
import { listOfKinds } from "../ways-in/list.ts";
import { needsMfa } from "./policy.ts";

/** What a method has shown about the person. */
export interface Shown {
  /** `password`, or the kind of a module's way in. A link that makes an account has none. */
  method?: string;
  /** For tokens, in RFC 8176's names. With `mfa` among them, no second step follows. */
  amr: string[];
  /** An email address that they have shown to be theirs. */
  provesEmail?: string;
}

export interface MissingStep {
  code: "mfa_required" | "mfa_enrollment_required";
  factors: string[];
}

type Waiting = Shown & { userId: number };

/** Apart, so that the token of someone who has a factor can never enrol another. */
export const MFA_TOKENS: Record<MissingStep["code"], Tickets<Waiting>> = {
  mfa_required: new Tickets("second step", 5 * MINUTE),
  mfa_enrollment_required: new Tickets("enrolment", 5 * MINUTE),
};

/** What else the person must do, if anything. */
export async function missingStep(
  call: Call,
  account: Account,
  amr: string[],
): Promise<MissingStep | undefined> {
  if (amr.includes("mfa")) return undefined;
  if (!account.totp_enabled && !needsMfa(call.config, account)) return undefined;
  const factors = await factorsOf(call, account);
  if (factors.length > 0) return { code: "mfa_required", factors };
  const offered = factorKinds(call).map(({ kind }) => kind);
  return { code: "mfa_enrollment_required", factors: ["totp", ...offered] };
}

export async function factorsOf(call: Call, account: Account): Promise<string[]> {
  const kinds = (await listOfKinds(call, account.id, factorKinds(call))).map(({ kind }) => kind);
  return [...(account.totp_enabled ? ["totp"] : []), ...new Set(kinds)];
}

function factorKinds({ plugs }: Call): Call["plugs"]["waysIn"] {
  return plugs.waysIn.filter(({ is, isOn }) => is === "factor" && isOn);
}

/** The error that asks for that step, with the token to take it with. */
export async function askFor(
  call: Call,
  { code, factors }: MissingStep,
  { id }: Account,
  { method, amr, provesEmail }: Shown,
): Promise<GatehouseError> {
  const waiting = { method, amr, provesEmail, userId: id };
  const mfa_token = await MFA_TOKENS[code].issue(call, waiting, id);
  const message = factors.includes("totp") ? undefined : `Sign in with your ${factors[0]}.`;
  return new GatehouseError(code, { message, nextStep: { mfa_token, factors } });
}
