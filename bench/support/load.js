import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { LOAD_CORE, scratchFolder, spawnOn } from "./processes.js";
import { isQuick, repeated } from "./quick.js";

/** Headers with tabs between them, or bodies of that type, for wrk. Each round goes on where the last one stopped. */
export function feed(lines, { bodyType } = {}) {
  const path = join(scratchFolder(), "lines");
  writeFileSync(path, `${lines.join("\n")}\n`);
  return { path, count: lines.length, bodyType, sent: 0 };
}

/** One round of wrk on its own core. Any reply but a 200 ends the section. */
export async function load(url, lines, { seconds, connections = 32 }) {
  const args = [
    "-t1",
    `-c${connections}`,
    `-d${repeated(seconds)}s`,
    "--timeout",
    "10s",
    "-s",
    join(import.meta.dirname, "load.lua"),
    url,
  ];
  const env = {
    PATH: process.env.PATH,
    LINES: lines.path,
    SKIP: String(lines.sent % lines.count),
    BODY_TYPE: lines.bodyType,
  };
  const wrk = spawnOn(LOAD_CORE, "wrk", args, { env, stdio: ["ignore", "pipe", "inherit"] });
  const [output, [status]] = await Promise.all([text(wrk.stdout), once(wrk, "exit")]);
  if (status !== 0) throw new Error("wrk failed. Is it installed?");
  const result = JSON.parse(output.trim().split("\n").at(-1));
  if (result.failures > 0 || (result.answered === 0 && !isQuick))
    throw new Error(`${result.failures} of ${result.answered} requests to ${url} failed.`);
  lines.sent += result.sent;
  return { ...result, rate: result.answered / result.seconds };
}

/**
 * For `interleave`: the requests a second in one round. Its first second is not counted: in it the
 * server wakes, and the one before it, which shares the core, collects its garbage.
 */
export function rateOf(url, lines) {
  return async (isWarmUp) => {
    await load(url, lines, { seconds: isWarmUp ? 3 : 1 });
    return (await load(url, lines, { seconds: 1 })).rate;
  };
}

/** Measures each in turn, again and again, so that the machine's noise falls on all alike. The first round is a warm-up. */
export async function interleave(rounds, measures) {
  const names = Object.keys(measures);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round <= repeated(rounds); round++) {
    for (const name of round % 2 ? names.toReversed() : names) {
      const value = await measures[name](round === 0);
      if (round > 0) samples[name].push(value);
    }
  }
  return samples;
}
