import { createHash } from "node:crypto";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { hashSync } from "@node-rs/bcrypt";
import { CLI, megabytes, SERVER_CORE, scratchFolder, spawnOn } from "../support/processes.js";
import { figure, goal, goals, table } from "../support/report.js";
import { PASSWORD, range } from "../support/seed.js";

async function importRows(count) {
  const DATA_DIR = scratchFolder();
  const [path, hash] = [join(DATA_DIR, "users.csv"), hashSync(PASSWORD, 4)];
  // In no order, as real names are: sorted ones would make the indexes' work look easy.
  const row = (n) => {
    const name = createHash("sha1").update(String(n)).digest("hex").slice(0, 16);
    return `${name}@example.com,${name},Person ${n},${hash}\n`;
  };
  appendFileSync(path, "email,username,name,password_hash\n");
  for (let done = 0; done < count; done += 10_000)
    appendFileSync(path, range(10_000, (n) => row(done + n)).join(""));

  const startedAt = performance.now();
  const child = spawnOn(SERVER_CORE, process.execPath, [CLI, "users", "import", path], {
    cwd: DATA_DIR,
    env: { PATH: process.env.PATH, DATA_DIR },
  });
  const output = text(child.stdout);
  let peak = 0;
  for (; child.exitCode === null && child.signalCode === null; await sleep(50))
    peak = Math.max(peak, megabytes(child, "VmHWM"));
  if (!(await output).startsWith(`Imported ${count} `)) throw new Error("The import failed.");
  return { seconds: (performance.now() - startedAt) / 1000, peak };
}

export default async function importing() {
  const [small, large] = [await importRows(100_000), await importRows(1_000_000)];
  table(
    ["CSV rows", "Seconds", "Peak MB"],
    [
      ["100,000", figure(small.seconds), figure(small.peak)],
      ["1,000,000", figure(large.seconds), figure(large.peak)],
    ],
  );
  goals([
    goal("100,000 rows, seconds", [small.seconds], { most: 30 }),
    goal("100,000 rows, MB", [small.peak], { most: 300 }),
    goal("Ten times the rows, times as long", [large.seconds / small.seconds], { most: 12 }),
  ]);
}
