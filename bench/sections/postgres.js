import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { startDatabaseServer } from "../../scripts/steps/database-servers.js";
import { interleave } from "../support/load.js";
import { CLI, LOAD_CORE, startGatehouse } from "../support/processes.js";
import { repeated } from "../support/quick.js";
import { spread, table } from "../support/report.js";
import { call, isAccepted, refresh, timesOf } from "../support/requests.js";
import { PASSWORD, range, SHARED_SECRET, seed } from "../support/seed.js";

const USERS = 1000;
const CONNECTIONS = 8;

export default async function postgres() {
  const settings = { APP_SECRET: SHARED_SECRET };
  const { env, grants } = await seed({ users: USERS, grantsFor: range(USERS), settings });
  const database = await startDatabaseServer("postgres", { flags: () => ["--fsync=on"] });
  const nodes = [];
  try {
    const copy = [CLI, "db", "copy", "--to", database.url];
    execFileSync(process.execPath, copy, { env, cwd: env.DATA_DIR });
    const shared = { ...env, DATABASE_URL: database.url };
    nodes.push(await startGatehouse(shared), await startGatehouse(shared, LOAD_CORE));
    await measure(nodes, grants);
  } finally {
    for (const { child } of nodes) child.kill("SIGKILL");
    await database.remove();
  }
}

async function measure(nodes, [admin, ...grants]) {
  const banned = grants.splice(0, 2 * repeated(20));
  // From the front to the back of a queue, so that no two requests are for the same user.
  async function inTurn(work) {
    const grant = grants.shift();
    await work(grant);
    grants.push(grant);
  }
  const signIn = (url) =>
    inTurn(({ user }) =>
      call(url, "/auth/login", { body: { username: user.username, password: PASSWORD } }),
    );

  const rows = [];
  for (const [name, request] of [
    ["Sign-ins a second", signIn],
    ["Refreshes a second", (url) => inTurn((grant) => refresh(url, grant))],
  ]) {
    const { one, two } = await interleave(5, {
      one: () => rateAt(nodes.slice(0, 1), request),
      two: () => rateAt(nodes, request),
    });
    rows.push([name, spread(one), spread(two)]);
  }

  const delays = [[], []];
  for (const [turn, grant] of banned.entries())
    delays[turn % 2].push(await timeBan(nodes[0], nodes[turn % 2], admin, grant));
  rows.push([
    "From sending a ban until the last node refuses the token, ms",
    ...delays.map(spread),
  ]);
  table(["On PostgreSQL", "One node", "Two nodes"], rows);
}

async function rateAt(nodes, request) {
  const startedAt = performance.now();
  const loops = nodes.flatMap(({ url }) =>
    range(CONNECTIONS, () => timesOf(() => request(url), 1500)),
  );
  return ((await Promise.all(loops)).flat().length * 1000) / (performance.now() - startedAt);
}

async function timeBan(banning, checking, admin, { user, token }) {
  if (!(await isAccepted(checking.url, token))) throw new Error("Refused before the ban.");
  // So that the bans fall all over the interval at which a node polls.
  await sleep(Math.random() * 250);
  const startedAt = performance.now();
  const ban = { method: "PATCH", token: admin.token, body: { disabled: true } };
  await call(banning.url, `/users/${user.id}`, ban);
  while (await isAccepted(checking.url, token)) {
    if (performance.now() - startedAt > 10_000) throw new Error("The ban did not arrive.");
    await sleep(2);
  }
  return performance.now() - startedAt;
}
