import type { Connection } from "./connection.ts";
import { cookieBlocked, GatehouseError, hasCode, TOKEN_REFUSED } from "./error.ts";
import { Session } from "./session.ts";
import { backOffMs, later } from "./timing.ts";
import type { Grant, Site } from "./types.ts";

/** How long a reply to a tab that shares no lock with this one may take to replace the cookie. */
const RACE_MS = 1000;

/** Keeps a page in step with the server: it restores the session, and refreshes its token. */
export class Upkeep {
  readonly session: Session;
  #restoring: Promise<void> | undefined;
  #refreshing: { stale: string | undefined; done: Promise<void> } | undefined;
  #cancelRetry: (() => void) | undefined;

  constructor(server: Connection) {
    this.session = new Session(server, () => this.catchUp());
    if (server.mode === "token") this.#restoring = Promise.resolve();
  }

  /** Whether pages of other origins use the cookie too. They share no lock or channel with this one. */
  get #hasOtherOrigins(): boolean {
    return Boolean(this.session.store.state.site?.cors_origins.length);
  }

  get #isOnAnotherSite(): boolean {
    const { site } = this.session.store.state;
    return site !== null && (site.cross_site || this.session.server.isOnAnotherDomain);
  }

  /** Does whatever is due. After a failure it tries again, backing off, until that works. */
  async catchUp(failures = 0): Promise<void> {
    const { session } = this;
    if (session.isClosed) return;
    try {
      await this.#restore();
      await session.finishSignOut();
      if (session.token && session.lifetime?.isDue) await this.#refresh(session.token);
      const { store } = session;
      if (!hasCode(store.state.error, /^cookie_blocked/)) store.update({ error: null });
    } catch (error) {
      this.retryLater(error as GatehouseError, failures);
    }
  }

  /** Finds out whether a page of another origin has signed in or out. */
  async lookAround(): Promise<void> {
    await this.catchUp();
    if (!this.#hasOtherOrigins) return;
    const { token, server } = this.session;
    // Whatever clears or replaces the cookie also ends its session, so a good token proves no change.
    const hasChanged = token
      ? server.call("protected", undefined, token).then(
          () => false,
          (error: unknown) => hasCode(error, TOKEN_REFUSED),
        )
      : server.hasCookie();
    if (await hasChanged) await this.#refresh(token);
  }

  /** Resolves once the server's cookie agrees with this page, and can be used from it. */
  async ready(): Promise<void> {
    this.#requireOpen();
    await this.#restore();
    if (this.#isOnAnotherSite) throw cookieBlocked(this.session.server.url);
    await this.session.finishSignOut();
  }

  async getToken(refused?: string): Promise<string | null> {
    const { session } = this;
    this.#requireOpen();
    if (session.store.state.status === "restoring") await this.#restore();
    if (session.token && (session.token === refused || session.lifetime?.isNearlyOver)) {
      await this.#refresh(session.token);
    }
    // The device may have slept while that reply was on its way.
    if (session.token && session.lifetime?.isOver) await this.#refresh(session.token);
    return session.token ?? null;
  }

  /** For a caller whose turn it is. Only the server's refusal signs out. */
  async refreshInTurn(stale: string | undefined, isSecondTry = false): Promise<void> {
    const { session } = this;
    const { server } = session;
    const isNeeded = (): boolean => session.token === stale && !session.signOutIsPending;
    if (!isNeeded()) return;
    try {
      const askedAt = Date.now();
      const { refresh_token } = session.grant ?? {};
      const grant = await server.call<Grant>("auth.refresh", { refresh_token });
      if (isNeeded()) session.share(grant, askedAt);
    } catch (error) {
      if (!hasCode(error, /^refresh_invalid/)) throw error;
      const mayRace = server.mode === "cookie" && (this.#hasOtherOrigins || !navigator.locks);
      if (stale && mayRace && !isSecondTry && (await server.hasCookie())) {
        await new Promise((resolve) => setTimeout(resolve, RACE_MS));
        return this.refreshInTurn(stale, true);
      }
      if (!isNeeded()) return;
      session.grant = undefined;
      session.end("ended");
    }
  }

  retryLater(error: GatehouseError, failures: number): void {
    if (this.session.isClosed) return;
    this.#cancelRetry?.();
    const wait = backOffMs(failures, error.retryAfterSeconds);
    this.#cancelRetry = later(() => this.catchUp(failures + 1), wait);
    this.session.report(error);
  }

  close(): void {
    this.#cancelRetry?.();
    this.session.close();
  }

  #requireOpen(): void {
    if (this.session.isClosed)
      throw new GatehouseError("invalid_use", "This client has been closed.");
  }

  #restore(): Promise<void> {
    const { session } = this;
    const restore = async (): Promise<void> => {
      await session.finishSignOut();
      const site = await session.server.call<Site>("site");
      if (site.has_session) await this.#refresh(undefined);
      session.store.update({
        site,
        status: session.token ? "signed-in" : "signed-out",
        error: null,
      });
      if (this.#isOnAnotherSite) session.report(cookieBlocked(session.server.url));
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
    const done = this.session.tabs
      .inTurn(() => this.refreshInTurn(stale))
      .finally(() => {
        if (this.#refreshing?.done === done) this.#refreshing = undefined;
      });
    this.#refreshing = { stale, done };
    return done;
  }
}
