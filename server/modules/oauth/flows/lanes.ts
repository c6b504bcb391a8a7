import { setTimeout as sleep } from "node:timers/promises";

const WIDTH = 2;
const SLOW_MS = 500;

interface Running {
  startedAt: number;
  ended: Promise<unknown>;
}

/** Keeps one slow receiver from tying up every worker, by giving each only a few at a time. */
export class Lanes {
  readonly #lanes = new Map<string, Set<Running>>();

  /** Waits its turn behind quick work. Behind slow work it throws, and the outbox tries it later. */
  async run(receiver: string, work: () => Promise<void>): Promise<void> {
    let lane = this.#lanes.get(receiver);
    for (; lane && lane.size >= WIDTH; lane = this.#lanes.get(receiver)) {
      const [oldest] = lane;
      const leftMs = (oldest?.startedAt ?? 0) + SLOW_MS - performance.now();
      if (leftMs <= 0) throw new Error(`${receiver} is still busy with earlier requests.`);
      await Promise.race([...[...lane].map(({ ended }) => ended), sleep(leftMs)]);
    }

    const own = lane ?? new Set<Running>();
    const result = work().finally(() => {
      own.delete(running);
      if (own.size === 0) this.#lanes.delete(receiver);
    });
    const running = { startedAt: performance.now(), ended: result.catch(() => {}) };
    this.#lanes.set(receiver, own.add(running));
    return result;
  }
}
