import { setTimeout as sleep } from "node:timers/promises";
import { feed, interleave, load } from "../support/load.js";
import { scratchFolder, startGatehouse, startPeer } from "../support/processes.js";
import { goal, goals, ratios, spread, table } from "../support/report.js";
import { PASSWORD, range, SHARED_SECRET, seed } from "../support/seed.js";

export default async function signIn() {
  const { env, grants } = await seed({ users: 1000, revocations: 100_000, grantsFor: range(1000) });
  const gatehouse = await startGatehouse(env);
  const betterAuth = await startPeer("better-auth", {
    SECRET: SHARED_SECRET,
    FOLDER: scratchFolder(),
    PASSWORD,
  });
  const argon2 = await startPeer("raw-argon2");
  const bodies = feed(
    range(1000, (n) => JSON.stringify({ email: `${n}@example.com`, password: PASSWORD })),
    { post: true },
  );
  const tokens = feed(grants.map(({ token }) => token));

  async function signIns(url, options) {
    const { rate } = await load(url, bodies, options);
    // The hashes that were under way must not run into the next measurement.
    await sleep(options.connections * 50 + 500);
    return rate;
  }

  const samples = await interleave(9, {
    "argon2id alone (m=19456, t=2, p=1)": async () =>
      Number(await (await fetch(`${argon2.url}/rate`)).text()),
    "Gatehouse (the same argon2id)": () =>
      signIns(`${gatehouse.url}/login`, { seconds: 4, connections: 4 }),
    "Better Auth (scrypt, N=16384, r=16, p=1)": () =>
      signIns(`${betterAuth.url}/api/auth/sign-in/email`, { seconds: 4, connections: 2 }),
  });
  const { p99 } = await interleave(5, {
    async p99() {
      const flood = signIns(`${gatehouse.url}/login`, { seconds: 4, connections: 64 });
      return (
        await Promise.all([load(`${gatehouse.url}/protected`, tokens, { seconds: 4 }), flood])
      )[0].p99Ms;
    },
  });

  const [raw, ours, better] = Object.values(samples);
  table(
    ["Server", "Sign-ins a second"],
    Object.entries(samples).map(([name, values]) => [name, spread(values)]),
  );
  goals([
    goal("Sign-in ÷ argon2id alone", ratios(ours, raw), { least: 0.8 }),
    goal("Sign-in ÷ Better Auth", ratios(ours, better), { least: 4 }),
    goal("p99 of `/protected` beside 64 connections of sign-ins, ms", p99, { most: 50 }),
  ]);
}
