import { createTRPCClient, httpLink, type TRPCClient } from "@trpc/client";
import type { Grant } from "../../shared/sign-in.ts";
import type { Site } from "../../shared/site.ts";
import type { User } from "../../shared/users.ts";
import { backOffMs, failureOf } from "./failure.ts";
import type { AppRouter } from "./router-types.ts";
import { type EndReason, Tabs } from "./tabs.ts";
import { readClaims } from "./token.ts";

const REQUEST_TIMEOUT_MS = 15_000;
/** The share of a token's life after which it is replaced. */
const REFRESH_AT = 0.8;

export interface Access {
  token: string;
  sessionId: number;
  user: User;
  /** By this device's clock, however wrong that is. */
  expiresAt: number;
}

export interface SessionState {
  /** Undefined until it is known whether anyone is signed in. */
  site?: Site;
  access?: Access;
  endedBecause?: EndReason;
  /** The path that this tab showed then. */
  endedOn?: string;
  /** The server could not be asked, and will be again. */
  isRetrying?: boolean;
}

/** Holds the access token in memory, and keeps it fresh and the same in every tab. */
export class Session {
  readonly #tabs = new Tabs();
  readonly #listeners = new Set<() => void>();
  /** The only client that relies on cookies. It does not batch, so each reply's cookies are its own. */
  readonly #api = createTRPCClient<AppRouter>({
    links: [
      httpLink({
        url: "/trpc",
        headers: ({ op: { context } }) =>
          context.token ? { authorization: `Bearer ${context.token}` } : {},
        fetch: (url, init) =>
          fetch(url, { ...init, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) }),
      }),
    ],
  });
  #state: SessionState = {};
  #timer: ReturnType<typeof setTimeout> | undefined;
  #retryNow: (() => void) | undefined;
  /** Of the session that this tab signed out of, whose cookie may be gone or be another's. */
  #leavingToken: string | undefined;

  readonly getState = (): SessionState => this.#state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  start(): void {
    this.#tabs.listen((message) => {
      if ("endedBecause" in message) this.#end(message.endedBecause);
      else if (!this.#tabs.signOutIsPending) this.#accept(message.grant);
    });
    addEventListener("online", () => this.#retryNow?.());
    this.#persist(() => this.#restore());
  }

  /** Runs a sign-in or a sign-up, which must ask for cookie mode. */
  async signIn(request: (api: TRPCClient<AppRouter>) => Promise<Grant | undefined>): Promise<void> {
    await this.#finishSignOut();
    await this.#tabs.inTurn(async () => {
      const grant = await request(this.#api);
      if (grant) this.#share(grant);
    });
  }

  /** Takes effect in every tab at once, and on the server as soon as that can be reached. */
  signOut(reason: EndReason = "signed-out"): void {
    this.#tabs.signOutIsPending = true;
    this.#leavingToken = this.#state.access?.token;
    this.#end(reason);
    this.#tabs.tell({ endedBecause: reason });
    this.#persist(() => this.#finishSignOut());
  }

  /** Replaces `staleToken`, unless another call or tab has. Only the server's refusal signs out. */
  refresh(staleToken: string | undefined): Promise<void> {
    const isStillNeeded = (): boolean =>
      this.#state.access?.token === staleToken && !this.#tabs.signOutIsPending;

    return this.#tabs.inTurn(async () => {
      if (!isStillNeeded()) return;
      try {
        const grant = await this.#api.auth.refresh.mutate({});
        if (isStillNeeded()) this.#share(grant);
      } catch (error) {
        if (failureOf(error).code !== "refresh_invalid") throw error;
        if (!isStillNeeded()) return;
        this.#end("ended");
        this.#tabs.tell({ endedBecause: "ended" });
      }
    });
  }

  async #restore(): Promise<void> {
    // The last page may have been left between the server's reply and its own note of it.
    await this.#finishSignOut(async () => (await this.#api.site.query()).has_session);
    const site = await this.#api.site.query();
    if (site.has_session) await this.refresh(undefined);
    this.#update({ site });
  }

  async #finishSignOut(hasCookie = async (): Promise<boolean> => true): Promise<void> {
    if (!this.#tabs.signOutIsPending) return;
    await this.#tabs.inTurn(async () => {
      if (!this.#tabs.signOutIsPending) return;
      if (await hasCookie()) await this.#logOut();
      this.#tabs.signOutIsPending = false;
    });
  }

  async #logOut(): Promise<void> {
    const context = { token: this.#leavingToken };
    await this.#api.auth.logout.mutate({}, { context }).catch((error: unknown) => {
      // Refused for want of a session, which is the outcome that was asked for.
      if (!/^(token_|refresh_invalid)/.test(failureOf(error).code)) throw error;
    });
  }

  #share(grant: Grant): void {
    this.#accept(grant);
    this.#tabs.tell({ grant });
  }

  #accept({ token, user, expires_in }: Grant): void {
    const lifeMs = expires_in * 1000;
    const access = {
      token,
      user,
      sessionId: readClaims(token).sid,
      expiresAt: Date.now() + lifeMs,
    };
    this.#update({ access, endedBecause: undefined });
    clearTimeout(this.#timer);
    // From `expires_in`, never from `exp`: this device's clock may be hours off.
    this.#timer = setTimeout(() => this.#persist(() => this.refresh(token)), lifeMs * REFRESH_AT);
  }

  #end(endedBecause: EndReason): void {
    clearTimeout(this.#timer);
    this.#update({ access: undefined, endedBecause, endedOn: location.pathname });
  }

  /** Tries until it works, backing off, and at once when the network returns. */
  #persist(work: () => Promise<void>, failures = 0): void {
    work().catch((error: unknown) => {
      this.#update({ isRetrying: true });
      const retry = (): void => {
        clearTimeout(timer);
        this.#retryNow = undefined;
        this.#persist(work, failures + 1);
      };
      const timer = setTimeout(retry, backOffMs(error, failures));
      this.#retryNow = retry;
    });
  }

  #update(changes: SessionState): void {
    this.#state = { ...this.#state, ...changes };
    for (const listener of this.#listeners) listener();
  }
}
