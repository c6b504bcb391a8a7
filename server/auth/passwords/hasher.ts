import { availableParallelism } from "node:os";
import { hash, verify } from "@node-rs/argon2";
import pLimit from "p-limit";
import { GatehouseError } from "../../../shared/errors.ts";
import { isForeign, verifyForeign } from "./foreign-hashes.ts";

/** OWASP's minimum for argon2id, which is the library's default algorithm. */
const COST = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

/** Enough to keep the threads busy while others talk to the database, and below the throttle's ten. */
const MAX_ADMITTED = 8;
const MAX_WAITING = 256;

export type Verdict = "wrong" | "right" | "right_but_outdated";

/** Hashes passwords off the event loop, and sheds load when too many are waiting. */
export class Hasher {
  readonly #admitted = pLimit(MAX_ADMITTED);
  // jose shares libuv's thread pool, so one thread is always left for checking tokens.
  readonly #threads = pLimit(
    Math.max(
      1,
      Math.min(availableParallelism(), (Number(process.env.UV_THREADPOOL_SIZE) || 4) - 1),
    ),
  );

  readonly #patienceMs: number;
  readonly #cost: typeof COST;
  readonly #currentPrefix: string;

  /** Only tests give a cost. */
  constructor(patienceMs: number, cost = COST) {
    this.#patienceMs = patienceMs;
    this.#cost = cost;
    this.#currentPrefix = `$argon2id$v=19$m=${cost.memoryCost},t=${cost.timeCost},p=${cost.parallelism}$`;
  }

  get queued(): number {
    return this.#admitted.pendingCount + this.#threads.pendingCount;
  }

  /** Runs work that hashes when its turn comes, or refuses it with a 503. */
  async admit<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#admitted.pendingCount >= MAX_WAITING) throw busy();
    const deadline = performance.now() + this.#patienceMs;
    return this.#admitted(() => (performance.now() > deadline ? Promise.reject(busy()) : work()));
  }

  hash(password: string): Promise<string> {
    return this.#threads(() => hash(password.normalize("NFC"), this.#cost));
  }

  async verify(stored: string | null | undefined, password: string): Promise<Verdict> {
    if (!stored) {
      // Hash even when there is nothing to compare, so that timing does not reveal who is registered.
      await this.hash(password);
      return "wrong";
    }
    if (isForeign(stored)) {
      const isRight = await this.#threads(() => verifyForeign(stored, password));
      return isRight ? "right_but_outdated" : "wrong";
    }
    if (!(await this.#threads(() => verify(stored, password.normalize("NFC"))))) return "wrong";
    return stored.startsWith(this.#currentPrefix) ? "right" : "right_but_outdated";
  }
}

function busy(): GatehouseError {
  return new GatehouseError("unavailable", { message: "The server is busy. Try again shortly." });
}
