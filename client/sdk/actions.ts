import { mailCodeActions } from "./mail-codes.ts";
import { organizationActions } from "./organizations.ts";
import { passkeyActions } from "./passkeys.ts";
import { providerActions } from "./providers.ts";
import { secondStepActions } from "./second-step.ts";
import type {
  AuthState,
  ChangeListener,
  Confirmed,
  Credentials,
  NewAccount,
  PasswordChange,
  Proof,
  User,
} from "./types.ts";

export const ADDED = [
  // Each file of actions has one line here.
  secondStepActions,
  passkeyActions,
  mailCodeActions,
  providerActions,
  organizationActions,
] as const;

type AllOf<Each> = (Each extends unknown ? (each: Each) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

export type AddedActions = AllOf<ReturnType<(typeof ADDED)[number]>>;

export interface AuthActions extends AddedActions {
  /** Resolves to null when the email address must be verified before signing in. */
  signUp(account: NewAccount): Promise<User | null>;
  signIn(credentials: Credentials): Promise<User>;
  /** Signs in through another procedure that gives a grant, such as `auth.setup`. */
  signInWith(procedure: string, input: object): Promise<User | null>;
  /** Takes effect at once. If the server cannot be reached, it is told later. Never rejects. */
  signOut(): Promise<void>;
  /** Goes to Gatehouse's sign-in page, which returns to the present page. */
  redirectToSignIn(): void;
  /** An access token that has not expired, or null. Name one that was `refused` to get another. */
  getToken(options?: { refused?: string }): Promise<string | null>;
  /** Like the global `fetch`, but adds the token. After a 401 it refreshes and tries once more. */
  fetch(input: string | URL | Request, init?: RequestInit): Promise<Response>;
  /** Proves that the user is present. For five minutes the result stands in for their password. */
  confirm(proof: Proof): Promise<string>;
  /** The confirmation from the last sign-in or `confirm`, for as long as it is good. */
  getConfirmation(): string | null;
  /** Holds a confirmation that has just been given in some other way, for `getConfirmation`. */
  keepConfirmation(confirmation: string): void;
  /** Ends every session of the user, and goes on in a new one. */
  changePassword(change: PasswordChange | (Confirmed & { new_password: string })): Promise<void>;
  /** Ends every session of the user, and goes on in a new one. */
  enableTotp(input: { code: string }): Promise<{ recovery_codes: string[] }>;
  /** Ends every session of the user, and goes on in a new one. */
  signOutOthers(input: { password: string } | Confirmed): Promise<void>;
  deleteAccount(input: { password: string } | Confirmed): Promise<void>;
}

export interface GatehouseClient extends AuthState, AuthActions {
  /** The same object until something changes. */
  getState(): AuthState;
  /** Calls `listener` after each change of state. Returns a function that stops it. */
  onChange(listener: ChangeListener): () => void;
  /** Stops the timers and listeners. It does not sign out. */
  close(): void;
}
