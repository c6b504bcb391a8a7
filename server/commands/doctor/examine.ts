import { allModules, type Extensions } from "../../composition.ts";
import { type Config, readConfig } from "../../config.ts";
import { openIfPresent, stateOf } from "../../db/inspect.ts";
import type { Db } from "../../db/tables.ts";
import { SECOND } from "../../runtime/clock.ts";
import { messageOf } from "../../runtime/messages.ts";
import type { Sources } from "../../settings/env-file.ts";
import { SettingsReader } from "../../settings/reader.ts";
import { type Check, type Finding, fault, ok, type Subject, warning } from "./check.ts";
import { SECTIONS } from "./sections.ts";

const DEADLINE_MS = 30 * SECOND;

/** Runs every check at once, so that one deadline bounds them all, and reports them in order. */
export async function* examine(
  { env, envFile, extensions = {} }: Sources & { extensions?: Extensions },
  mailTo?: string,
  deadlineMs: number = DEADLINE_MS,
): AsyncGenerator<{ title: string; findings: Finding[] }> {
  const reader = new SettingsReader(env);
  const config = readConfig(reader, { envFile, modules: allModules(extensions) });
  yield { title: "Settings", findings: judgeSettings(reader, config) };

  let opening: Promise<Db | undefined> | undefined;
  const subject: Subject = {
    config,
    extensions,
    mailTo,
    database: () => (opening ??= openInstalled(config)),
  };
  const running = SECTIONS.map(async ({ title, settings, checks }) => {
    const bad = settings.find((name) => reader.faults.has(name));
    if (bad) return { title, findings: [warning(`Not checked. Mend ${bad} first.`)] };
    const findings = await Promise.all(checks.map((check) => run(check, subject, deadlineMs)));
    return { title, findings: findings.flat() };
  });
  try {
    yield* running;
  } finally {
    await within(
      deadlineMs / 10,
      opening?.then((db) => db?.destroy()),
    ).catch(() => {});
  }
}

function judgeSettings({ faults }: SettingsReader, { doubts }: Config): Finding[] {
  const findings = [
    ...[...faults.values()].map(fault),
    ...doubts.map(({ message, stopsNew }) => (stopsNew ? fault : warning)(message)),
  ];
  return findings.length > 0 ? findings : [ok("Every setting can be read.")];
}

async function openInstalled(config: Config): Promise<Db | undefined> {
  const db = await openIfPresent(config);
  let isInstalled = false;
  try {
    isInstalled = db !== undefined && (await stateOf(db)) !== "missing";
    return isInstalled ? db : undefined;
  } finally {
    if (!isInstalled) await db?.destroy();
  }
}

async function run(check: Check, subject: Subject, deadlineMs: number): Promise<Finding[]> {
  try {
    return await within(deadlineMs, check(subject));
  } catch (error) {
    return [fault(messageOf(error))];
  }
}

function within<Result>(ms: number, work: Result | Promise<Result>): Promise<Result> {
  const message = `No answer within ${ms / SECOND} seconds. Check the host, the port and any firewall.`;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(message)), ms);
    Promise.resolve(work)
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}
