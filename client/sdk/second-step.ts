import type { Calls } from "./calls.ts";
import type { User } from "./types.ts";

interface Step {
  /** From the error that asked for this step. */
  mfaToken: string;
}

export interface SecondStepActions {
  /** After `mfa_required`. The code is from an authenticator app, or is a recovery code. */
  finishSignIn(input: Step & { code: string }): Promise<User>;
  /** After `mfa_enrollment_required`. It gives the key, and a URI to show as a QR code. */
  startTotpEnrollment(input: Step): Promise<{ secret: string; uri: string }>;
  /** Takes the app's first code, and signs in. The recovery codes are not given again. */
  finishTotpEnrollment(
    input: Step & { code: string },
  ): Promise<{ user: User; recovery_codes: string[] }>;
}

export function secondStepActions({ call, signIn }: Calls): SecondStepActions {
  type Reply = { user: User; recovery_codes: string[] };
  const finish = (procedure: string, { mfaToken, code }: Step & { code: string }): Promise<Reply> =>
    signIn(procedure, { mfa_token: mfaToken, code }) as Promise<Reply>;

  return {
    finishSignIn: async (input) => (await finish("auth.mfa.verify", input)).user,
    startTotpEnrollment: ({ mfaToken }) => call("auth.mfa.setUpTotp", { mfa_token: mfaToken }),
    async finishTotpEnrollment(input) {
      const { user, recovery_codes } = await finish("auth.mfa.enableTotp", input);
      return { user, recovery_codes };
    },
  };
}
