import type { Calls } from "./calls.ts";

interface Visit {
  /** Its name in lower case, such as `google`. */
  provider: string;
  /** Where the browser comes back to. This page, unless given. */
  return?: string;
}

/** All but the last leave the page, and need a browser in cookie mode. */
export interface ProviderActions {
  signInWithProvider(input: Visit): void;
  linkProvider(input: Visit & { password?: string; confirmation?: string }): Promise<void>;
  /** Back on the page, `collectConfirmation` gives the result. */
  confirmWithProvider(input: Visit): Promise<void>;
  /** The one from a sign-in or a confirmation at a provider, in the last five minutes. */
  collectConfirmation(): Promise<string | null>;
}

export function providerActions({ url, callAsUser }: Calls): ProviderActions {
  async function visit(procedure: string, input: Visit): Promise<void> {
    const request = { return: location.href, ...input };
    location.assign((await callAsUser<{ url: string }>(`providers.${procedure}`, request)).url);
  }
  return {
    signInWithProvider({ provider, return: back = location.href }) {
      const start = `${url}/api/v1/auth/providers/${encodeURIComponent(provider)}/start`;
      location.assign(`${start}?return=${encodeURIComponent(back)}`);
    },
    linkProvider: (input) => visit("link", input),
    confirmWithProvider: (input) => visit("confirm", input),
    collectConfirmation: async () =>
      (await callAsUser<{ confirmation: string | null }>("providers.collectConfirmation", {}))
        .confirmation,
  };
}
