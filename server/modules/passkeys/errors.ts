import { PASSKEYS_PER_ACCOUNT } from "../../../shared/modules/passkeys/schemas.ts";
import type { ErrorKind } from "../../index.ts";

/** The same for a passkey that is unknown, malformed or wrongly signed. */
export const PASSKEY_INVALID: ErrorKind = {
  code: "passkey_invalid",
  status: 401,
  message: "This passkey was not accepted. It may have been removed from the account.",
};

export const CHALLENGE_INVALID: ErrorKind = {
  code: "challenge_invalid",
  status: 401,
  message: "The challenge has expired, was already used, or is for something else. Start again.",
};

export const PASSKEY_UNSUITABLE: ErrorKind = {
  code: "passkey_unsuitable",
  status: 400,
  message: "The response is not a new passkey for this site that verified its user.",
};

export const PASSKEY_TAKEN: ErrorKind = {
  code: "passkey_taken",
  status: 409,
  message: "This passkey is registered already.",
};

export const TOO_MANY_PASSKEYS: ErrorKind = {
  code: "too_many_passkeys",
  status: 409,
  message: `An account can have ${PASSKEYS_PER_ACCOUNT} passkeys. Remove one first.`,
};
