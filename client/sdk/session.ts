import { HeldConfirmation } from "./confirmation.ts";
import type { Connection } from "./connection.ts";
import { cookieBlocked, GatehouseError, hasCode, signedOut } from "./error.ts";
import { Lifetime } from "./lifetime.ts";
import { Store } from "./store.ts";
import { LoneTab, type TabMessage, Tabs } from "./tabs.ts";
import { backOffMs, later } from "./timing.ts";
import type { EndReason, Grant, Site } from "./types.ts";

/** How long a reply to a tab that shares no lock with this one may take to replace the cookie. */
const RACE_MS = 1000;

const TOKEN_REFUSED = /^token_/;

/** Holds the access token in memory, and keeps it fresh and the same in every tab. */
export class Session {
  readonly store: Store = new Store();
  readonly confirmation: HeldConfirmation = new HeldConfirmation();
  readonly #server: Connection;
  readonly #tabs: LoneTab;
  /** The last grant. It outlasts a sign-out until the server has heard, to name the session to end. */
  #grant: Grant | undefined;
  #lifetime: Lifetime | undefined;
  #signOuts = 0;
  #isClosed = false;
  #restoring: Promise<void> | undefined;
  #refreshing: { stale: string | undefined; done: Promise<void> } | undefined;
  #cancelRetry: (() => void) | undefined;

  constructor(server: Connection) {
    this.#server = server;
    if (server.mode === "cookie") {
      this.#tabs = new Tabs(server.url, (message) => this.#hear(message));
    } else {
      this.#tabs = new LoneTab();
      this.#restoring = Promise.resolve();
      this.store.update({ status: "signed-out" });
    }
  }

  get signOutIsPending(): boolean {
    return this.#tabs.signOutIsPending();
  }

  get #token(): string | undefined {
    return this.store.state.access?.token;
  }

  /** Whether pages of other origins use the cookie too. They share no lock or channel with this one. */
  get #hasOtherOrigins(): boolean {
    return Boolean(this.store.state.site?.cors_origins.length);
  }

  get #isOnAnotherSite(): boolean {
    const { site } = this.store.state;
    return site !== null && (site.cross_site || this.#server.isOnAnotherDomain);
  }

  /** Does whatever is due. After a failure it tries again, backing off, until that works. */
  async catchUp(failures = 0): Promise<void> {
    if (this.#isClosed) return;
    try {
      await this.#restore();
      if (this.signOutIsPending) await this.#tabs.inTurn(() => this.#finishSignOut());
      if (this.#token && this.#lifetime?.isDue) await this.#refresh(this.#token);
      if (!hasCode(this.store.state.error, /^cookie_blocked/)) this.store.update({ error: null });
    } catch (error) {
      this.#retryLater(error as GatehouseError, failures);
    }
  }

  /** Finds out whether a page of another origin has signed in or out. */
  async lookAround(): Promise<void> {
    await this.catchUp();
    if (!this.#hasOtherOrigins) return;
    const token = this.#token;
    // Whatever clears or replaces the cookie also ends its session, so a good token proves no change.
    const hasChanged = token
      ? this.#server.call("protected", undefined, token).then(
          () => false,
          (error: unknown) => hasCode(error, TOKEN_REFUSED),
        )
      : this.#server.hasCookie();
    if (await hasChanged) await this.#refresh(token);
  }

  /** Resolves once the server's cookie agrees with this page, and can be used from it. */
  async ready(): Promise<void> {
    this.#requireOpen();
    await this.#restore();
    if (this.#isOnAnotherSite) throw cookieBlocked(this.#server.url);
    if (this.signOutIsPending) await this.#tabs.inTurn(() => this.#finishSignOut());
  }

  async getToken(refused?: string): Promise<string | null> {
    this.#requireOpen();
    if (this.store.state.status === "restoring") await this.#restore();
    if (this.#token && (this.#token === refused || this.#lifetime?.isNearlyOver)) {
      await this.#refresh(this.#token);
    }
    // The device may have slept while that reply was on its way.
    if (this.#token && this.#lifetime?.isOver) await this.#refresh(this.#token);
    return this.#token ?? null;
  }

  async signIn(procedure: string, input: object): Promise<Grant | null> {
    const signOuts = this.#signOuts;
    await this.ready();
    return this.#tabs.inTurn(async () => {
      if (signOuts !== this.#signOuts) throw signedOut();
      const replaced = this.#grant;
      const askedAt = Date.now();
      const { mode, isCrossOrigin, url } = this.#server;
      const grant = await this.#server.call<Grant | undefined>(procedure, { ...input, mode });
      if (!grant) return null;

      // The user may block cookies, and not every other site can be told in advance.
      if (
        mode === "cookie" &&
        isCrossOrigin &&
        !(await this.#server.hasCookie().catch(() => true))
      ) {
        await this.#server.logOut(grant).catch(() => {});
        throw this.#report(cookieBlocked(url));
      }
      // The server does the same for a session whose cookie is replaced.
      if (replaced?.refresh_token) await this.#server.logOut(replaced).catch(() => {});
      const { token, expires_in, refresh_token, user, confirmation } = grant;
      if (!this.#share({ token, expires_in, refresh_token, user, confirmation }, askedAt))
        throw signedOut();
      return grant;
    });
  }

  /** Calls a procedure that leaves the session as it is. */
  async callAsUser<Output>(procedure: string, input?: object): Promise<Output> {
    const asker = this.store.state.user;
    const first = await this.getToken();
    const userId = (asker ?? this.store.state.user)?.id;
    const send = async (token: string | null): Promise<Output> => {
      if (!token || this.store.state.user?.id !== userId) throw signedOut();
      return this.#server.call(procedure, input, token);
    };
    return send(first).catch(async (error: unknown) => {
      if (!first || !hasCode(error, TOKEN_REFUSED)) throw error;
      return send(await this.getToken(first));
    });
  }

  /** Calls a procedure that ends this session, and takes up the new one if the reply is a grant. */
  async replace<Output>(procedure: string, input: object): Promise<Output> {
    const asker = this.store.state.user;
    await this.getToken();
    const userId = (asker ?? this.store.state.user)?.id;

    const send = async (): Promise<Output> => {
      if (!this.#token || this.store.state.user?.id !== userId) throw signedOut();
      const askedAt = Date.now();
      const reply = await this.#server.call<Grant | undefined>(procedure, input, this.#token);
      if (reply?.token) {
        const { token, expires_in, refresh_token, user } = reply;
        this.confirmation.set();
        // Only the grant: the rest may be recovery codes, which no other tab needs.
        this.#share({ token, expires_in, refresh_token, user }, askedAt);
      }
      return reply as Output;
    };
    // A tab whose token is refused meanwhile waits for its turn, and then finds the new session.
    return this.#tabs.inTurn(() =>
      send().catch(async (error: unknown) => {
        if (!hasCode(error, TOKEN_REFUSED)) throw error;
        await this.#refreshInTurn(this.#token);
        return send();
      }),
    );
  }

  /** Takes effect in every tab at once, and on the server as soon as that can be reached. */
  async signOut(endedBecause: EndReason): Promise<void> {
    this.#signOuts++;
    this.#tabs.setSignOutPending(true);
    this.#end(endedBecause);
    this.#tabs.tell({ endedBecause });
    // Asked for at once, so that it goes out even if the client is closed next.
    await this.#tabs
      .inTurn(() => this.#finishSignOut())
      .catch((error: GatehouseError) => this.#retryLater(error, 0));
  }

  close(): void {
    this.#isClosed = true;
    this.#lifetime?.cancel();
    this.#cancelRetry?.();
    this.#tabs.close();
    this.store.listeners.clear();
  }

  #requireOpen(): void {
    if (this.#isClosed) throw new GatehouseError("invalid_use", "This client has been closed.");
  }

  #restore(): Promise<void> {
    const restore = async (): Promise<void> => {
      if (this.signOutIsPending) await this.#tabs.inTurn(() => this.#finishSignOut());
      const site = await this.#server.call<Site>("site");
      if (site.has_session) await this.#refresh(undefined);
      this.store.update({ site, status: this.#token ? "signed-in" : "signed-out", error: null });
      if (this.#isOnAnotherSite) this.#report(cookieBlocked(this.#server.url));
    };
    this.#restoring ??= restore().catch((error: unknown) => {
      this.#restoring = undefined;
      throw error;
    });
    return this.#restoring;
  }

  /** Replaces the token `stale`, unless another call or tab has. Callers share one attempt. */
  #refresh(stale: string | undefined): Promise<void> {
    if (this.#refreshing && this.#refreshing.stale === stale) return this.#refreshing.done;
    const done = this.#tabs
      .inTurn(() => this.#refreshInTurn(stale))
      .finally(() => {
        if (this.#refreshing?.done === done) this.#refreshing = undefined;
      });
    this.#refreshing = { stale, done };
    return done;
  }

  /** Only the server's refusal signs out. */
  async #refreshInTurn(stale: string | undefined, isSecondTry = false): Promise<void> {
    const isNeeded = (): boolean => this.#token === stale && !this.signOutIsPending;
    if (!isNeeded()) return;
    try {
      const askedAt = Date.now();
      const { refresh_token } = this.#grant ?? {};
      const grant = await this.#server.call<Grant>("auth.refresh", { refresh_token });
      if (isNeeded()) this.#share(grant, askedAt);
    } catch (error) {
      if (!hasCode(error, /^refresh_invalid/)) throw error;
      const mayRace = this.#server.mode === "cookie" && (this.#hasOtherOrigins || !navigator.locks);
      if (stale && mayRace && !isSecondTry && (await this.#server.hasCookie())) {
        await new Promise((resolve) => setTimeout(resolve, RACE_MS));
        return this.#refreshInTurn(stale, true);
      }
      if (!isNeeded()) return;
      this.#grant = undefined;
      this.#end("ended");
      this.#tabs.tell({ endedBecause: "ended" });
    }
  }

  async #finishSignOut(): Promise<void> {
    if (!this.signOutIsPending) return;
    // The last page may have been left between the server's reply and its own note of it.
    if (this.#grant || (await this.#server.hasCookie())) await this.#server.logOut(this.#grant);
    this.#grant = undefined;
    this.#tabs.setSignOutPending(false);
  }

  #hear(message: TabMessage): void {
    if ("endedBecause" in message) {
      this.#grant = undefined;
      this.#end(message.endedBecause);
    } else if (!this.signOutIsPending) this.#accept(message.grant, message.askedAt ?? Date.now());
  }

  /** False if a sign-out came first, which then ends this grant's session too. */
  #share(grant: Grant, askedAt: number): boolean {
    this.#grant = grant;
    if (this.signOutIsPending) return false;
    // Before this tab's listeners run: one of them may sign out, and that must be the last word.
    this.#tabs.tell({ grant, askedAt });
    this.#accept(grant, askedAt);
    return true;
  }

  #accept(grant: Grant, askedAt: number): void {
    this.#grant = grant;
    if (this.#isClosed) return;
    if (grant.confirmation) this.confirmation.set(grant.confirmation);
    this.#lifetime?.cancel();
    this.#lifetime = new Lifetime(askedAt, grant.expires_in, () => this.catchUp());
    const access = { token: grant.token, expiresAt: this.#lifetime.expiresAt };
    this.store.update({
      status: "signed-in",
      user: grant.user,
      access,
      endedBecause: null,
      error: null,
    });
  }

  #end(endedBecause: EndReason): void {
    this.confirmation.set();
    this.#lifetime?.cancel();
    this.store.update({ status: "signed-out", user: null, access: null, endedBecause });
  }

  #retryLater(error: GatehouseError, failures: number): void {
    if (this.#isClosed) return;
    this.#cancelRetry?.();
    const wait = backOffMs(failures, error.retryAfterSeconds);
    this.#cancelRetry = later(() => this.catchUp(failures + 1), wait);
    this.#report(error);
  }

  #report(error: GatehouseError): GatehouseError {
    const isNew = error.code !== this.store.state.error?.code;
    // Only the app's developer can mend these, and the app may not show `error`.
    if (isNew && hasCode(error, /^(cookie_blocked|origin_not_allowed)/))
      console.error(error.message);
    this.store.update({ error });
    return error;
  }
}
