import { setTimeout as sleep } from "node:timers/promises";
import { feed, interleave, load } from "../support/load.js";
import { scratchFolder, startGatehouse, startPeer } from "../support/processes.js";
import { sized } from "../support/quick.js";
import { comparison, spread, table } from "../support/report.js";
import { PASSWORD, range, SHARED_SECRET, seed } from "../support/seed.js";

export default async function signIn() {
  const { env, grants } = await seed({
    users: 1000,
    revocations: sized(100_000),
    grantsFor: range(1000),
  });
  const gatehouse = await startGatehouse(env);
  const betterAuth = await startPeer("better-auth", {
    SECRET: SHARED_SECRET,
    FOLDER: scratchFolder(),
    PASSWORD,
  });
  const argon2 = await startPeer("raw-argon2");
  const bodies = feed(
    range(1000, (n) => JSON.stringify({ email: `${n}@example.com`, password: PASSWORD })),
    { bodyType: "application/json" },
  );
  const tokens = feed(grants.map(({ token }) => `authorization: Bearer ${token}`));

  async function signIns(url, options) {
    const { rate } = await load(url, bodies, options);
    // The hashes that were under way must not run into the next measurement.
    await sleep(options.connections * 20 + 400);
    return rate;
  }

  const { raw, ours, better } = await interleave(9, {
    raw: async () => Number(await (await fetch(`${argon2.url}/rate`)).text()),
    // V8 optimises code that has run some thousand times, and sign-ins come slowly.
    ours: (isWarmUp) =>
      signIns(`${gatehouse.url}/login`, { seconds: isWarmUp ? 30 : 3, connections: 4 }),
    better: (isWarmUp) =>
      signIns(`${betterAuth.url}/api/auth/sign-in/email`, {
        seconds: isWarmUp ? 30 : 3,
        connections: 2,
      }),
  });
  const { p99 } = await interleave(5, {
    async p99() {
      const flood = signIns(`${gatehouse.url}/login`, { seconds: 4, connections: 64 });
      return (
        await Promise.all([load(`${gatehouse.url}/protected`, tokens, { seconds: 4 }), flood])
      )[0].p99Ms;
    },
  });

  table(
    ["Sign-in", "A second", "Compared with", "Its rate", "Ratio"],
    [
      comparison("Gatehouse", ours, "The same argon2id, alone", raw),
      comparison("Gatehouse", ours, "Better Auth", better),
    ],
  );
  table(
    ["Beside 64 connections of sign-ins", "Milliseconds"],
    [["The 99th percentile of `/protected`", spread(p99)]],
  );
}
