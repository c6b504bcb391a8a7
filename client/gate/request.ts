/** What a link may ask of the sign-in page. The names are OpenID Connect's. */
export interface SignInRequest {
  /** `prompt=login`: even someone who is signed in must sign in again. */
  asksAgain: boolean;
  loginHint: string;
  languages: string[];
}

export function signInRequest(search: string): SignInRequest {
  const query = new URLSearchParams(unescapedReturn(search) ? "" : search);
  return {
    asksAgain: query.get("prompt") === "login",
    loginHint: query.get("login_hint") ?? "",
    languages: query.get("ui_locales")?.split(" ") ?? [],
  };
}

/** nginx cannot escape a value, so after an unescaped path the rest of the query is that path's own. */
export function unescapedReturn(search: string): string | undefined {
  return /^\?return=((?:\/|https?:\/).*)/.exec(search)?.[1];
}

/** Why a sign-in by redirect did not finish. Anyone can write one, so it holds no text to show. */
export interface Report {
  code: string;
  mfaToken: string | undefined;
  factors: string[];
}

export function reportIn(hash: string): Report | undefined {
  if (!hash.startsWith("#error=")) return undefined;
  const fields = new URLSearchParams(hash.slice(1));
  return {
    code: fields.get("error") ?? "",
    mfaToken: fields.get("mfa_token") ?? undefined,
    factors: fields.get("factors")?.split(",") ?? [],
  };
}
