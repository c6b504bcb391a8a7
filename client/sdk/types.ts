import type { GatehouseError } from "./error.ts";

// The package cannot import the server's schemas. ../session/contract.ts holds these to them.

export interface User {
  id: number;
  username: string;
  email: string | null;
  email_verified: boolean;
  name: string | null;
  roles: string[];
  disabled: boolean;
  totp_enabled: boolean;
  /** An account for a program, which cannot sign in. */
  service: boolean;
  /** Written by admins and server code. */
  metadata: Record<string, unknown>;
  /** Written by the user. */
  profile: Record<string, unknown>;
  external_id: string | null;
  /** The language that they chose, if they did. */
  locale: string | null;
  last_sign_in_at: string | null;
  created_at: string;
}

export interface Grant {
  token: string;
  expires_in: number;
  refresh_token?: string;
  /** Only a sign-in's has one. */
  confirmation?: string;
  user: User;
}

/** The settings that a sign-in form needs, and what the server saw of this browser. */
export interface Site {
  /** Any of `password`, `passkey` and `mail`. */
  sign_in_methods: string[];
  registration: "open" | "closed";
  password_min_length: number;
  require_verified_email: boolean;
  cors_origins: string[];
  has_session: boolean;
  cross_site: boolean;
}

export interface Credentials {
  /** A username or an email address. */
  username?: string;
  email?: string;
  password: string;
  /** From an authenticator app, or a recovery code. Ask for it after `mfa_required`. */
  code?: string;
}

/** It needs a username or an email address. */
export interface NewAccount {
  username?: string;
  email?: string;
  name?: string;
  profile?: Record<string, unknown>;
  /** The page that the verification link leads on to. */
  return?: string;
  password: string;
}

export interface PasswordChange {
  current_password: string;
  new_password: string;
}

/** From `confirm` or `getConfirmation`. It stands in for the password, which an account may lack. */
export interface Confirmed {
  confirmation: string;
}

/** A code is from an authenticator app, a list of recovery codes or a mail. A response is a passkey's. */
export type Proof = { password: string } | { code: string } | { response: object };

export type Mode = "cookie" | "token";

export interface ClientOptions {
  /** Gatehouse's PUBLIC_URL. In a browser it may be relative, such as `/auth`. */
  url: string;
  /** Where the refresh token is kept: by default a cookie in a browser, and memory elsewhere. */
  mode?: Mode;
  /** Gives the language that your page is in, such as `de`, for mail. By default, the browser's. */
  language?: () => string;
}

export type EndReason = "signed-out" | "ended" | "deleted";

export interface AuthState {
  /** `restoring` until it is known whether the browser's cookie holds a session. */
  readonly status: "restoring" | "signed-in" | "signed-out";
  /** As of the last sign-in or refresh. */
  readonly user: User | null;
  /** What keeps the client from restoring, refreshing or reporting a sign-out. */
  readonly error: GatehouseError | null;
  /** Why the last session is over, until the next begins. */
  readonly endedBecause: EndReason | null;
  /** Read while restoring, so token mode has none. */
  readonly site: Site | null;
  /** For display, as it may have expired. To send a token, call `getToken`. */
  readonly access: { readonly token: string; readonly expiresAt: number } | null;
  /** What `switchOrganization` last chose for this user. They may have left it since. */
  readonly organizationId: number | null;
}

export type ChangeListener = (user: User | null, state: AuthState) => void;
