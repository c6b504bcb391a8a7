import type { Calls } from "./calls.ts";
import type { Grant, User } from "./types.ts";

export interface MailCodeActions {
  /** Mails a code and a link. `return` is where the link leads on to. */
  sendCode(input: { email: string; return?: string }): Promise<void>;
  /** It creates the account if there is none, and registration is open. */
  signInWithCode(input: { email: string; code: string } | { token: string }): Promise<User>;
  /** Mails the signed-in user a code for `confirm`. */
  sendConfirmationCode(): Promise<void>;
}

export function mailCodeActions({ call, callAsUser, signIn }: Calls): MailCodeActions {
  return {
    sendCode: (input) => call("mailCodes.send", input),
    signInWithCode: async (input) => ((await signIn("mailCodes.verify", input)) as Grant).user,
    sendConfirmationCode: () => callAsUser("mailCodes.sendConfirmation", {}),
  };
}
