import type { Calls } from "./calls.ts";
import { GatehouseError } from "./error.ts";
import type { Confirmed, NewAccount, User } from "./types.ts";
import { askBrowser, type JsonOptions } from "./webauthn.ts";

export interface Passkey {
  id: number;
  name: string | null;
  backed_up: boolean;
  created_at: string;
  last_used_at: string | null;
}

/** Each opens the browser's prompt, and rejects with `passkey_cancelled` if that is closed. */
export interface PasskeyActions {
  /**
   * With `autofill` there is no prompt: it waits until a passkey is picked in a field that has
   * `autocomplete="username webauthn"`, or `signal` or another of these actions stops it.
   */
  signInWithPasskey(options?: { autofill?: boolean; signal?: AbortSignal }): Promise<User>;
  /** Null if the email address must be verified first. */
  signUpWithPasskey(account: Omit<NewAccount, "password">): Promise<User | null>;
  /** After `mfa_enrollment_required`. It signs in. */
  enrollPasskey(input: { mfaToken: string; name?: string }): Promise<User>;
  addPasskey(input: { name?: string } & Confirmed): Promise<Passkey>;
  /** What `confirm` takes. */
  getPasskeyProof(): Promise<{ response: object }>;
}

export function passkeyActions({ call, callAsUser, signIn }: Calls): PasskeyActions {
  let pending: AbortController | undefined;

  /** A browser runs one request at a time, so each stops the one before. */
  async function ask(
    getOptions: () => Promise<JsonOptions>,
    { autofill, signal }: { autofill?: boolean; signal?: AbortSignal } = {},
  ): Promise<{ response: object }> {
    pending?.abort();
    const own = new AbortController();
    pending = own;
    const stop = (): void => own.abort();
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop, { signal: own.signal });
    if (autofill && !(await globalThis.PublicKeyCredential?.isConditionalMediationAvailable?.()))
      throw new GatehouseError("passkey_unavailable", "This browser cannot autofill passkeys.");

    const options = await getOptions();
    // Autofill waits for as long as the page is open, which a challenge does not.
    const renewal = autofill
      ? setTimeout(() => own.abort("stale"), options.timeout * 0.9)
      : undefined;
    try {
      const mediation = autofill ? "conditional" : undefined;
      return { response: await askBrowser(options, { signal: own.signal, mediation }) };
    } catch (error) {
      if (own.signal.reason === "stale" && pending === own)
        return ask(getOptions, { autofill, signal });
      throw error;
    } finally {
      clearTimeout(renewal);
    }
  }

  const enter = async (procedure: string, input: object): Promise<User> =>
    ((await signIn(`passkeys.${procedure}`, input))?.user ?? null) as User;

  return {
    signInWithPasskey: async (how) =>
      enter("signIn", await ask(() => call("passkeys.signInOptions", {}), how)),
    signUpWithPasskey: async (account) =>
      enter("signUp", await ask(() => call("passkeys.signUpOptions", account))),
    async enrollPasskey({ mfaToken: mfa_token, name }) {
      const made = await ask(() => call("passkeys.enrollOptions", { mfa_token }));
      return enter("enroll", { ...made, mfa_token, name });
    },
    async addPasskey({ name, ...proof }) {
      const made = await ask(() => callAsUser("passkeys.createOptions", proof));
      return callAsUser("passkeys.create", { ...made, name });
    },
    getPasskeyProof: () => ask(() => callAsUser("passkeys.confirmOptions", {})),
  };
}
