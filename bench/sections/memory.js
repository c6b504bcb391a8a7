import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { megabytes, scratchFolder, startGatehouse } from "../support/processes.js";
import { repeated, sized } from "../support/quick.js";
import { spread, table } from "../support/report.js";
import { EVERY_MODULE, range, seed } from "../support/seed.js";

async function timeStart(env) {
  const { child, startMs } = await startGatehouse(env);
  child.kill("SIGKILL");
  await once(child, "exit");
  return startMs;
}

export default async function memory() {
  const installations = [
    ["An ordinary start", await seed({ users: 1000 })],
    ["With 100,000 revocations", await seed({ users: 1000, revocations: sized(100_000) })],
  ].map(([name, { env }]) => ({ name, env, times: [], servers: [] }));

  const first = [];
  for (const _ of range(repeated(7))) {
    first.push(await timeStart({ ...EVERY_MODULE, DATA_DIR: scratchFolder() }));
    for (const { env, times } of installations) times.push(await timeStart(env));
  }

  const fresh = new Map();
  const resident = ({ child }) => megabytes(child, "VmRSS");
  for (const { env, servers } of installations) {
    for (const _ of range(repeated(3))) {
      const server = await startGatehouse(env);
      servers.push(server);
      fresh.set(server, resident(server));
    }
  }
  // By then V8 has collected what starting left behind.
  await sleep(repeated(60) * 1000);

  table(
    ["Start", "Ready, ms", "Resident at once, MB", "After an idle minute, MB"],
    [
      ...installations.map(({ name, times, servers }) => [
        name,
        spread(times),
        spread(servers.map((server) => fresh.get(server))),
        spread(servers.map(resident)),
      ]),
      ["The very first, which makes the database and two RSA keys", spread(first), "", ""],
    ],
  );
}
