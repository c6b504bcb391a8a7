import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../../settings/environment.ts";
import { cut } from "./syntax.ts";

export function inHome(env: Environment, path: string): string {
  return join(env.HOME ?? homedir(), path);
}

/** The keywords of one section of libpq's connection service file. */
export function readService(name: string, env: Environment): [string, string][] {
  const files = [
    env.PGSERVICEFILE ?? inHome(env, ".pg_service.conf"),
    join(env.PGSYSCONFDIR ?? "/etc/postgresql-common", "pg_service.conf"),
  ];
  for (const file of files.filter(existsSync)) {
    const sections = readFileSync(file, "utf8").split(/^\s*\[/m);
    const lines = sections.find((section) => section.startsWith(`${name}]`))?.split("\n");
    if (!lines) continue;
    const settings = lines.slice(1).map((line) => line.trim());
    return settings.filter((line) => /^\w+=/.test(line)).map((line) => cut(line, "="));
  }
  throw new Error(`names a service that is not in ${files.join(" or ")}`);
}

/** Looks in libpq's password file. `wanted` has the values that each of its first four fields may have. */
export function readPassword(file: string, wanted: string[][]): string {
  const missing = "the server asks for a password, and none was given";
  if (!existsSync(file)) throw new Error(missing);
  if (process.platform !== "win32" && statSync(file).mode & 0o077)
    throw new Error(`${missing}: ${file} is not used while others may read it`);

  for (const line of readFileSync(file, "utf8").split(/\r?\n/)) {
    const fields = [...`${line}:`.matchAll(/((?:[^:\\]|\\.)*):/gy)].map(([, field = ""]) =>
      field.replace(/\\(.)/g, "$1"),
    );
    const fits = wanted.every((values, at) => ["*", ...values].includes(fields[at] ?? ""));
    if (fits && fields[4]) return fields[4];
  }
  throw new Error(missing);
}
