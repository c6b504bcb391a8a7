import { createHash } from "node:crypto";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { hashSync } from "@node-rs/bcrypt";
import {
  CLI,
  LOAD_CORE,
  megabytes,
  SERVER_CORE,
  scratchFolder,
  spawnOn,
  startGatehouse,
} from "../support/processes.js";
import { repeated, sized } from "../support/quick.js";
import { figure, median, spread, table } from "../support/report.js";
import { EVERY_MODULE, PASSWORD, range } from "../support/seed.js";

const ROWS = sized(100_000);
const ROUNDS = repeated(3);

function writeUsers(count) {
  const [path, hash] = [join(scratchFolder(), "users.csv"), hashSync(PASSWORD, 4)];
  // In no order, as real names are: sorted ones would make the indexes' work look easy.
  const row = (n) => {
    const name = createHash("sha1").update(String(n)).digest("hex").slice(0, 16);
    return `${name}@example.com,${name},Person ${n},${hash}\n`;
  };
  appendFileSync(path, "email,username,name,password_hash\n");
  for (let done = 0; done < count; done += 1000)
    appendFileSync(path, range(1000, (n) => row(done + n)).join(""));
  return path;
}

async function runUsers(args, DATA_DIR, expected, core = SERVER_CORE) {
  const startedAt = performance.now();
  const child = spawnOn(core, process.execPath, [CLI, "users", ...args], {
    cwd: DATA_DIR,
    env: { PATH: process.env.PATH, ...EVERY_MODULE, DATA_DIR },
  });
  const output = text(child.stdout);
  let peak = 0;
  for (; child.exitCode === null && child.signalCode === null; await sleep(50))
    peak = Math.max(peak, megabytes(child, "VmHWM"));
  if (!(await output).startsWith(expected)) throw new Error(`The ${args[0]} failed.`);
  return { seconds: (performance.now() - startedAt) / 1000, peak };
}

function importInto(folder, path, count, core) {
  return runUsers(["import", path], folder, `Imported ${count} `, core);
}

/** Signs one person in over and over, while the import runs on the other core. */
async function signInsBeside(path) {
  const DATA_DIR = scratchFolder();
  const { url, child } = await startGatehouse({ ...EVERY_MODULE, DATA_DIR });
  async function post(route) {
    const startedAt = performance.now();
    const response = await fetch(url + route, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ username: "regular", password: PASSWORD }),
    });
    await response.arrayBuffer();
    return { ok: response.ok, ms: performance.now() - startedAt };
  }
  await post("/api/v1/auth/register");

  let isRunning = true;
  const imported = importInto(DATA_DIR, path, ROWS, LOAD_CORE).finally(() => {
    isRunning = false;
  });
  const replies = [];
  while (isRunning) replies.push(await post("/login"));
  await imported;
  child.kill();
  return replies;
}

export default async function importing() {
  const [path, small] = [writeUsers(ROWS), []];
  let folder;
  for (let round = 0; round < ROUNDS; round++) {
    folder = scratchFolder();
    small.push(await importInto(folder, path, ROWS));
  }
  const exported = await runUsers(["export", "users.jsonl"], folder, `Exported ${ROWS} `);
  const back = await importInto(scratchFolder(), join(folder, "users.jsonl"), ROWS);
  const large = await importInto(scratchFolder(), writeUsers(10 * ROWS), 10 * ROWS);
  const replies = await signInsBeside(path);

  const [seconds, peaks] = ["seconds", "peak"].map((key) => small.map((run) => run[key]));
  const once = (label, run) => [label, figure(run.seconds), figure(run.peak)];
  table(
    ["Run", "Seconds", "Peak MB"],
    [
      ["Import 100,000 rows of CSV", spread(seconds), spread(peaks)],
      once("Import 1,000,000 rows of CSV", large),
      once("Export 100,000 users", exported),
      once("Import that export", back),
    ],
  );
  const failed = replies.filter(({ ok }) => !ok).length;
  const times = replies.map(({ ms }) => ms);
  table(
    ["Sign-ins during an import", "Failed", "Median ms", "Longest ms"],
    [[times.length, failed, figure(median(times)), figure(Math.max(...times))]],
  );
}
