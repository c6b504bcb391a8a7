/**
 * What the API says about the faults that a person can meet on the customers' pages, where an
 * error's code is not exact enough. Replies stay in English. A page finds the fault by its message,
 * and shows the text that the catalogue has under `faults`.
 */
export const FAULTS = {
  required: "This is required.",
  too_long: "Must be at most {{limit}} characters.",
  far_too_long: "This is too long.",
  not_text: "Must be text.",
  broken_unicode: "Must be valid Unicode.",
  too_many_marks: "Must not have more than 30 combining marks in a row.",
  null_character: "Must not contain the character U+0000.",
  too_long_for_token:
    "Tokens carry this field, and their extra claims must fit in {{limit}} bytes.",
  not_an_email: "Must be an email address.",
  username_characters: "Use only letters, digits, dots, underscores and hyphens.",
  name_to_sign_in: "Enter your username or email address.",
  name_to_sign_up: "Give a username or an email address.",
  name_to_correct: "Enter your username, or the email address that you registered with.",
  username_taken: "This username is taken.",
  email_taken: "An account with this email address exists.",
  password_short: "Use at least {{limit}} characters.",
  password_long: "Use at most {{limit}} characters.",
  password_common: "This password is too common. Choose another.",
  password_breached: "This password has appeared in a data breach. Choose another.",
  password_is_name: "Do not use your name, your address or this service's name as the password.",
  password_wrong: "Wrong password.",
  link_spent: "This link has expired or was already used.",
  too_many_failures: "Too many failed attempts. Try again later.",
  too_many_addresses: "Too many changes of email address. Try again later.",
  can_sign_in: "This account can sign in. Change its email address after that.",
  admin_chose_email: "An administrator chose this email address. Ask them to change it.",
  email_is_verified: "This account has verified the email address. Reset its password instead.",
  two_step_is_on: "Two-step sign-in is on already.",
  two_step_is_off: "Two-step sign-in is off already.",
} as const;

export type Fault = keyof typeof FAULTS;

export function withLimit(message: `${string}{{limit}}${string}`, limit: number): string {
  return message.replace("{{limit}}", String(limit));
}

/** Undefined for any other message, such as a hook's or a module's own. */
export function faultOf(message: string): { fault: Fault; limit?: string } | undefined {
  const limit = /\d+/.exec(message)?.[0];
  const fault = (Object.keys(FAULTS) as Fault[]).find(
    (name) => FAULTS[name].replace("{{limit}}", limit ?? "") === message,
  );
  return fault && { fault, limit };
}
