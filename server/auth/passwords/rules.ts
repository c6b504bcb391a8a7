import { fieldError, GatehouseError } from "../../../shared/errors.ts";
import { FAULTS, withLimit } from "../../../shared/faults.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { fold } from "../../../shared/names.ts";
import type { Config } from "../../config.ts";
import type { PasswordRule, Services } from "../call.ts";
import { isBreached } from "./breaches.ts";

interface Owner {
  username?: string | null;
  email?: string | null;
}

export const STRICT_PASSWORDS: PasswordRule = {
  verify: (hasher, stored, password) => hasher.verify(stored, password),

  async objection(password, ownNames) {
    const folded = fold(password);
    if ([...ownNames, "gatehouse"].some((name) => name && fold(name) === folded)) {
      return FAULTS.password_is_name;
    }
    // Loaded on first use, since a server that only checks tokens never needs the list.
    const { dictionary } = await import("@zxcvbn-ts/language-common");
    const isCommon = dictionary["passwords-common"].includes(folded);
    return isCommon ? FAULTS.password_common : undefined;
  },
};

export function hasPasswords({ signInMethods }: Pick<Config, "signInMethods">): boolean {
  return signInMethods.includes("password");
}

export function requirePasswords(config: Pick<Config, "signInMethods">): void {
  if (!hasPasswords(config)) throw new GatehouseError("method_disabled");
}

/** Applies the rules for a new password, and hashes it. Sign-in never applies them. */
export async function hashNewPassword(
  parts: Pick<Services, "config" | "hasher" | "passwordRule" | "log">,
  password: string,
  { username, email }: Owner,
  field = "password",
): Promise<string> {
  const { config, hasher, passwordRule } = parts;
  requirePasswords(config);
  const normal = password.normalize("NFC");
  const fault =
    lengthFault(normal, config.passwordMinLength) ??
    (await passwordRule.objection(normal, [username, email, config.appName])) ??
    ((await isBreached(parts, normal)) ? FAULTS.password_breached : undefined);
  if (fault) throw fieldError("invalid_input", field, fault);
  return hasher.admit(() => hasher.hash(password));
}

function lengthFault(password: string, minLength: number): string | undefined {
  const { length } = [...password];
  if (length < minLength) return withLimit(FAULTS.password_short, minLength);
  return length > LIMITS.password ? withLimit(FAULTS.password_long, LIMITS.password) : undefined;
}
