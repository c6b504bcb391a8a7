import { expect, test } from "vitest";
import { Follower } from "./follower.ts";

test("a pull that began too long ago does not make the copy fresh", async () => {
  let [now, pulls] = [0, 0];
  async function pull() {
    if (++pulls === 1) now += 11_000;
  }
  const follower = new Follower({ pull, pauseMs: 250, maxAgeMs: 10_000, clock: () => now });
  await follower.requireFresh();
  expect([pulls, follower.isStale]).toEqual([2, false]);
});

test("a clock that is set back does not make an old copy look new", async () => {
  let now = 100_000;
  const follower = new Follower({
    pull: async () => {},
    pauseMs: 250,
    maxAgeMs: 10_000,
    clock: () => now,
  });
  await follower.sync();
  now -= 11_000;
  expect(follower.isStale).toBe(true);
});
