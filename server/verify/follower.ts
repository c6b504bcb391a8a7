import { GatehouseError } from "../../shared/errors.ts";
import type { Clock } from "../runtime/clock.ts";
import { messageOf } from "../runtime/messages.ts";
import { type Repeating, repeat } from "../runtime/repeat.ts";

export interface FollowerOptions {
  /** Brings the copy in memory up to date. */
  pull(): Promise<void>;
  pauseMs: number;
  /** A copy older than this is not trusted. */
  maxAgeMs: number;
  clock: Clock;
  /** Called when pulls begin to fail, and with no error when they work again. */
  onChange?: (error?: unknown) => void;
}

/** Keeps a copy of keys or revocations current, and knows when it has fallen behind. */
export class Follower {
  readonly #options: FollowerOptions;
  #syncedAt = Number.NEGATIVE_INFINITY;
  #syncing: Promise<void> | undefined;
  #polling: Repeating | undefined;
  #failing = false;

  constructor(options: FollowerOptions) {
    this.#options = options;
  }

  get ageMs(): number {
    // A clock that was set back must not make an old copy look new.
    return Math.abs(this.#options.clock() - this.#syncedAt);
  }

  get isStale(): boolean {
    return this.ageMs > this.#options.maxAgeMs;
  }

  /** Pulls now, or joins the pull under way. */
  sync(): Promise<void> {
    this.#syncing ??= this.#pull().finally(() => {
      this.#syncing = undefined;
    });
    return this.#syncing;
  }

  /** Fails closed: rejects with `unavailable` unless the copy is recent or can be made so. */
  async requireFresh(): Promise<void> {
    try {
      if (this.isStale) await this.sync();
      // The pull just joined may itself have begun too long ago.
      if (this.isStale) await this.sync();
    } catch (cause) {
      const diagnosis = `The keys or revocations are out of date. ${messageOf(cause)}`;
      throw new GatehouseError("unavailable", { diagnosis, cause });
    }
  }

  /** Gives its true age to a copy that was pulled by an earlier process. */
  restore(syncedAt: number): void {
    this.#syncedAt = syncedAt;
  }

  start(): void {
    // `onChange` has reported the failure already.
    this.#polling = repeat(
      this.#options.pauseMs,
      () => this.sync(),
      () => {},
    );
  }

  async stop(): Promise<void> {
    await this.#polling?.stop();
  }

  async #pull(): Promise<void> {
    const { clock, pull, onChange } = this.#options;
    const startedAt = clock();
    try {
      await pull();
    } catch (error) {
      if (!this.#failing) onChange?.(error);
      this.#failing = true;
      throw error;
    }
    this.#syncedAt = startedAt;
    if (this.#failing) onChange?.();
    this.#failing = false;
  }
}
