import { createHmac, randomUUID } from "node:crypto";
import { once } from "node:events";
import { appendFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { decodeJwt } from "jose";
import { feed, load } from "../support/load.js";
import { megabytes, scratchFolder, startGatehouse } from "../support/processes.js";
import { figure, goal, goals, median, spread, table } from "../support/report.js";
import { range, SHARED_SECRET, seed } from "../support/seed.js";

const REQUESTS = 1_000_000;

async function timeStart(env) {
  const { child, startMs } = await startGatehouse(env);
  child.kill("SIGKILL");
  await once(child, "exit");
  return startMs;
}

/** Just after the start, and once V8 has collected what starting left behind. */
async function residentSizes(envs) {
  const servers = [];
  for (const env of envs) servers.push(await startGatehouse(env));
  const sizes = () => servers.map(({ child }) => megabytes(child, "VmRSS"));
  const fresh = sizes();
  await sleep(60_000);
  const idle = sizes();
  for (const { child } of servers) child.kill("SIGKILL");
  return { fresh, idle };
}

/** HS256, because signing a million RS256 tokens would take a quarter of an hour. The cache is the same. */
function distinctTokens(sample, count) {
  const [[header], claims] = [sample.split("."), decodeJwt(sample)];
  function token() {
    const signed = `${header}.${Buffer.from(JSON.stringify({ ...claims, jti: randomUUID() })).toString("base64url")}`;
    return `${signed}.${createHmac("sha256", SHARED_SECRET).update(signed).digest("base64url")}`;
  }
  const lines = feed([token()]);
  for (; lines.count < count; lines.count += 10_000)
    appendFileSync(lines.path, `${range(10_000, token).join("\n")}\n`);
  return lines;
}

export default async function memory() {
  const [first, later, loaded] = [[], [], []];
  const withRevocations = await seed({ users: 1000, revocations: 100_000 });
  for (let round = 0; round < 5; round++) {
    const env = { DATA_DIR: scratchFolder() };
    first.push(await timeStart(env));
    later.push(await timeStart(env));
    loaded.push(await timeStart(withRevocations.env));
  }

  const empty = await residentSizes(Array(3).fill({ DATA_DIR: scratchFolder() }));
  const holding = await residentSizes(Array(3).fill(withRevocations.env));

  const { env, grants } = await seed({
    users: 1,
    grantsFor: [1],
    settings: { JWT_SECRET: SHARED_SECRET },
  });
  const tokens = distinctTokens(grants[0].token, REQUESTS * 1.1);
  const { url, child } = await startGatehouse(env);
  const quarters = [[], [], [], []];
  for (const deadline = Date.now() + 600_000; tokens.sent < REQUESTS && Date.now() < deadline; ) {
    const quarter = quarters[Math.floor((4 * tokens.sent) / REQUESTS)];
    await load(`${url}/protected`, tokens, { seconds: 3 });
    quarter.push(megabytes(child, "VmRSS"));
  }

  goals([
    goal("Ready, ms", later, { most: 1000 }),
    goal("Ready with 100,000 revocations, ms", loaded, { most: 1000 }),
    goal("Ready the very first time, making two RSA keys, ms", first, {
      most: 1000,
    }),
    goal("Resident after an idle minute, MB", empty.idle, { most: 130 }),
    goal("Resident after an idle minute with 100,000 revocations, MB", holding.idle, { most: 130 }),
  ]);
  table(
    ["Just after the start", "Empty", "100,000 revocations"],
    [["Resident, MB", spread(empty.fresh), spread(holding.fresh)]],
  );
  table(
    ["A million new tokens", "First quarter", "Second", "Third", "Last"],
    [["Resident, MB", ...quarters.map((sizes) => figure(median(sizes)))]],
  );
}
