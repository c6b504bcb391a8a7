import { once } from "node:events";
import type { Worker } from "node:worker_threads";
import type { QueryResult } from "kysely";
import pLimit from "p-limit";
import { startThread } from "../../../runtime/threads.ts";
import type { Query } from "./statements.ts";

export type Answer = QueryResult<unknown> | { failure: { code: string; message: string } };

/** A thread with a read-only handle of its own, started at first use, for reads that may take long. */
export class Reader {
  readonly #file: { path: string; timeoutMs: number };
  readonly #inTurn = pLimit(1);
  #thread: Worker | undefined;

  constructor(path: string, timeoutMs: number) {
    this.#file = { path, timeoutMs };
  }

  async run({ sql, parameters }: Query): Promise<QueryResult<unknown>> {
    const [answer] = (await this.#inTurn(() => {
      this.#thread ??= startThread("reader-worker", import.meta.url, this.#file);
      return this.#ask(this.#thread, { sql, parameters }, "message");
    })) as [Answer];
    if ("failure" in answer) throw Object.assign(new Error(), answer.failure);
    return answer;
  }

  close(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#thread) await this.#ask(this.#thread, "close", "exit");
      this.#thread = undefined;
    });
  }

  async #ask(thread: Worker, message: Query | "close", event: string): Promise<unknown[]> {
    thread.ref();
    thread.postMessage(message);
    try {
      return await once(thread, event);
    } catch (error) {
      // The thread has died. The next read starts another.
      this.#thread = undefined;
      throw error;
    } finally {
      thread.unref();
    }
  }
}
