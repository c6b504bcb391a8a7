import type { IDToken, ServerMetadata } from "openid-client";

/** One provider, as the settings describe it. */
export interface Provider {
  /** In lower case. */
  name: string;
  label: string;
  clientId: string;
  clientSecret: string;
  /** Undefined lets any in. */
  domains: string[] | undefined;
  dialect: Dialect;
}

/** How one provider's protocol differs from the others'. */
export interface Dialect {
  /** The URL to discover it at, or its endpoints if it is no OpenID provider. */
  server: string | ServerMetadata;
  /** The issuers of the identities that may sign in through it. */
  issuers: string[];
  scope: string;
  /** Whether it can be made to ask for the password again, and says when it last did. */
  canAskAgain: boolean;
  /** Whether it may call itself `iss` too. `tid` is the token's claim, or `{tenantid}` in discovery. */
  isAlias?(iss: string, tid: unknown): boolean;
  read(answer: Answer, domains: string[] | undefined): Promise<Person>;
}

/** What a code was exchanged for. */
export interface Answer {
  /** Of the ID token, which has been checked. Empty where there is no such thing. */
  claims: Partial<IDToken>;
  /** The published key that signed it. */
  key: Record<string, unknown> | undefined;
  /** Empty if the provider has no such endpoint. */
  userInfo(): Promise<Record<string, unknown>>;
  /** Reads JSON with the access token. */
  get(url: string): Promise<unknown>;
}

/** Who a provider says that someone is. */
export interface Person {
  issuer: string;
  subject: string;
  /** Only one that the provider has verified. */
  email: string | undefined;
  name: string | undefined;
  /** What `_DOMAINS` judges. */
  domain: string | undefined;
}
