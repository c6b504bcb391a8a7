import type { Grant } from "../../shared/sign-in.ts";

export type EndReason = "signed-out" | "ended" | "deleted";
export type TabMessage = { grant: Grant } | { endedBecause: EndReason };

const SIGN_OUT_PENDING = "gatehouse.sign-out-pending";

/** What the tabs of one browser share besides the cookies. */
export class Tabs {
  readonly #channel = new BroadcastChannel("gatehouse.session");
  #lastInLine: Promise<unknown> = Promise.resolve();
  #pendingWithoutStorage = false;

  tell(message: TabMessage): void {
    this.#channel.postMessage(message);
  }

  listen(listener: (message: TabMessage) => void): void {
    this.#channel.onmessage = ({ data }: MessageEvent<TabMessage>) => listener(data);
  }

  /** Runs one request that changes the cookies at a time, so that a slow reply undoes no later one. */
  async inTurn<Result>(request: () => Promise<Result>): Promise<Result> {
    if (navigator.locks) return await navigator.locks.request("gatehouse.cookies", request);
    // Plain http has no locks. Tabs then race, which the server's rules for refresh allow for.
    const result = this.#lastInLine.then(request);
    this.#lastInLine = result.catch(() => {});
    return result;
  }

  /** Set until the server has heard of a sign-out: scripts cannot delete the cookie themselves. */
  get signOutIsPending(): boolean {
    try {
      return this.#pendingWithoutStorage || localStorage.getItem(SIGN_OUT_PENDING) !== null;
    } catch {
      return false;
    }
  }

  set signOutIsPending(pending: boolean) {
    try {
      if (pending) localStorage.setItem(SIGN_OUT_PENDING, "1");
      else localStorage.removeItem(SIGN_OUT_PENDING);
      this.#pendingWithoutStorage = false;
    } catch {
      this.#pendingWithoutStorage = pending;
    }
  }
}
