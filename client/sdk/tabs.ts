import type { EndReason, Grant } from "./types.ts";

export type TabMessage = { grant: Grant; askedAt?: number } | { endedBecause: EndReason };

/** A client that shares its session with nobody, as in token mode. */
export class LoneTab {
  #lastInLine: Promise<unknown> = Promise.resolve();
  #signOutIsPending = false;

  tell(_message: TabMessage): void {}

  close(): void {}

  /** Runs one request that changes the session at a time, so that a slow reply undoes no later one. */
  inTurn<Result>(request: () => Promise<Result>): Promise<Result> {
    const result = this.#lastInLine.then(request);
    this.#lastInLine = result.catch(() => {});
    return result;
  }

  /** True until the server has heard of a sign-out. */
  signOutIsPending(): boolean {
    return this.#signOutIsPending;
  }

  setSignOutPending(pending: boolean): void {
    this.#signOutIsPending = pending;
  }
}

/** What the tabs of one origin share besides the cookies: a lock, a channel and one stored flag. */
export class Tabs extends LoneTab {
  readonly #lock: string;
  readonly #flag: string;
  #channel: BroadcastChannel | undefined;

  constructor(url: string, listener: (message: TabMessage) => void) {
    super();
    // Version 0.1 used the bare names, and may have left a sign-out pending or a tab open.
    const suffix = url === location.origin ? "" : ` ${url}`;
    this.#lock = `gatehouse.cookies${suffix}`;
    this.#flag = `gatehouse.sign-out-pending${suffix}`;
    this.#channel = new BroadcastChannel(`gatehouse.session${suffix}`);
    this.#channel.onmessage = ({ data }: MessageEvent<TabMessage>) => listener(data);
  }

  override tell(message: TabMessage): void {
    this.#channel?.postMessage(message);
  }

  override close(): void {
    this.#channel?.close();
    this.#channel = undefined;
  }

  override async inTurn<Result>(request: () => Promise<Result>): Promise<Result> {
    // Plain http has no locks. Tabs then race, which the server's rules for refresh allow for.
    return await (navigator.locks
      ? navigator.locks.request(this.#lock, request)
      : super.inTurn(request));
  }

  /** Stored, because a script cannot delete the cookie, which would sign the next page in again. */
  override signOutIsPending(): boolean {
    try {
      return super.signOutIsPending() || localStorage.getItem(this.#flag) !== null;
    } catch {
      return false;
    }
  }

  override setSignOutPending(pending: boolean): void {
    try {
      if (pending) localStorage.setItem(this.#flag, "1");
      else localStorage.removeItem(this.#flag);
      super.setSignOutPending(false);
    } catch {
      super.setSignOutPending(pending);
    }
  }
}
