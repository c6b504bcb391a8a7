import { HeldConfirmation } from "./confirmation.ts";
import type { Connection } from "./connection.ts";
import { type GatehouseError, hasCode } from "./error.ts";
import { Lifetime } from "./lifetime.ts";
import { Store } from "./store.ts";
import { LoneTab, type TabMessage, Tabs } from "./tabs.ts";
import type { EndReason, Grant } from "./types.ts";

/** Holds the access token in memory, the same in every tab. */
export class Session {
  readonly store: Store = new Store();
  readonly confirmation: HeldConfirmation = new HeldConfirmation();
  readonly server: Connection;
  readonly tabs: LoneTab;
  /** The last grant. It outlasts a sign-out until the server has heard, to name the session to end. */
  grant: Grant | undefined;
  lifetime: Lifetime | undefined;
  isClosed = false;
  readonly #onDue: () => void;

  /** `onDue` is called when the token should be replaced. */
  constructor(server: Connection, onDue: () => void) {
    this.server = server;
    this.#onDue = onDue;
    if (server.mode === "cookie") {
      this.tabs = new Tabs(server.url, (message) => this.#hear(message));
    } else {
      this.tabs = new LoneTab();
      this.store.update({ status: "signed-out" });
    }
  }

  get signOutIsPending(): boolean {
    return this.tabs.signOutIsPending();
  }

  get token(): string | undefined {
    return this.store.state.access?.token;
  }

  get userId(): number | undefined {
    return this.store.state.user?.id;
  }

  /** Takes up a grant in every tab. False if a sign-out came first, which then ends this session too. */
  share(reply: Grant, askedAt: number): boolean {
    // Only the grant: the rest may be recovery codes, which no other tab needs.
    const { token, expires_in, refresh_token, confirmation, user } = reply;
    const grant = { token, expires_in, refresh_token, confirmation, user };
    this.grant = grant;
    if (this.signOutIsPending) return false;
    // Before this tab's listeners run: one of them may sign out, and that must be the last word.
    this.tabs.tell({ grant, askedAt });
    this.#accept(grant, askedAt);
    return true;
  }

  /** In every tab. */
  end(endedBecause: EndReason): void {
    this.#endHere(endedBecause);
    this.tabs.tell({ endedBecause });
  }

  /** Tells the server of a sign-out, if one is pending. It asks for its turn at once. */
  async finishSignOut(): Promise<void> {
    if (!this.signOutIsPending) return;
    await this.tabs.inTurn(async () => {
      // Another tab may have done it meanwhile.
      if (!this.signOutIsPending) return;
      // The last page may have been left between the server's reply and its own note of it.
      if (this.grant || (await this.server.hasCookie())) await this.server.logOut(this.grant);
      this.grant = undefined;
      this.tabs.setSignOutPending(false);
    });
  }

  report(error: GatehouseError): GatehouseError {
    const isNew = error.code !== this.store.state.error?.code;
    // Only the app's developer can mend these, and the app may not show `error`.
    if (isNew && hasCode(error, /^(cookie_blocked|origin_not_allowed)/))
      console.error(error.message);
    this.store.update({ error });
    return error;
  }

  close(): void {
    this.isClosed = true;
    this.lifetime?.cancel();
    this.tabs.close();
    this.store.listeners.clear();
  }

  #hear(message: TabMessage): void {
    if ("endedBecause" in message) {
      this.grant = undefined;
      this.#endHere(message.endedBecause);
    } else if (!this.signOutIsPending) this.#accept(message.grant, message.askedAt ?? Date.now());
  }

  #accept(grant: Grant, askedAt: number): void {
    this.grant = grant;
    if (this.isClosed) return;
    if (grant.confirmation) this.confirmation.set(grant.confirmation);
    this.lifetime?.cancel();
    this.lifetime = new Lifetime(askedAt, grant.expires_in, this.#onDue);
    const access = { token: grant.token, expiresAt: this.lifetime.expiresAt };
    this.store.update({
      status: "signed-in",
      user: grant.user,
      access,
      endedBecause: null,
      error: null,
    });
  }

  #endHere(endedBecause: EndReason): void {
    this.confirmation.set();
    this.lifetime?.cancel();
    this.store.update({ status: "signed-out", user: null, access: null, endedBecause });
  }
}
