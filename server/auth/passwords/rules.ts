import { fieldError } from "../../../shared/errors.ts";
import { LIMITS } from "../../../shared/limits.ts";
import { fold } from "../../../shared/names.ts";
import type { Config } from "../../config.ts";
import type { Services } from "../call.ts";

interface Owner {
  username?: string | null;
  email?: string | null;
}

/** Applies the rules for a new password, and hashes it. Sign-in never applies them. */
export async function hashNewPassword(
  { config, hasher }: Services,
  password: string,
  owner: Owner,
  field = "password",
): Promise<string> {
  const fault = await findFault(config, password.normalize("NFC"), owner);
  if (fault) throw fieldError("invalid_input", field, fault);
  return hasher.admit(() => hasher.hash(password));
}

async function findFault(
  config: Config,
  password: string,
  owner: Owner,
): Promise<string | undefined> {
  const { length } = [...password];
  if (length < config.passwordMinLength) {
    return `Use at least ${config.passwordMinLength} characters.`;
  }
  if (length > LIMITS.password) return `Use at most ${LIMITS.password} characters.`;
  if (config.demo) return undefined;

  const folded = fold(password);
  if ([owner.username, owner.email, "gatehouse"].some((name) => name && fold(name) === folded)) {
    return "Do not use your name, your address or this service's name as the password.";
  }
  // Loaded on first use, since a server that only checks tokens never needs the list.
  const { dictionary } = await import("@zxcvbn-ts/language-common");
  if (dictionary["passwords-common"].includes(folded)) {
    return "This password is too common. Choose another.";
  }
  return undefined;
}
