import { later } from "./timing.ts";

/** The share of a token's life after which it is replaced. */
const REFRESH_AT = 0.8;
/** The server rounds a token's times down by up to a second, and a request takes time to arrive. */
const MARGIN_MS = 2000;

/** How long one token has left. It counts from `expires_in`: this device's clock may be hours off. */
export class Lifetime {
  readonly expiresAt: number;
  /** Stops the call to `onDue`. */
  readonly cancel: () => void;
  readonly #steadyExpiresAt: number;
  #timerHasFired = false;

  constructor(askedAt: number, seconds: number, onDue: () => void) {
    this.expiresAt = askedAt + seconds * 1000;
    this.#steadyExpiresAt = performance.now() + this.expiresAt - Date.now();
    this.cancel = later(
      () => {
        this.#timerHasFired = true;
        onDue();
      },
      seconds * 1000 * REFRESH_AT,
    );
  }

  get isDue(): boolean {
    return this.#timerHasFired || this.isOver;
  }

  get isNearlyOver(): boolean {
    return this.#msLeft < MARGIN_MS;
  }

  get isOver(): boolean {
    return this.#msLeft <= 0;
  }

  /** By two clocks: the date can be set back, and the steady one stops while the device sleeps. */
  get #msLeft(): number {
    return Math.min(this.expiresAt - Date.now(), this.#steadyExpiresAt - performance.now());
  }
}
