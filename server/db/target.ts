import { resolve } from "node:path";

export const IN_MEMORY = ":memory:";

export type DatabaseTarget = {
  /** What the operator should know of how the URL was read. None holds a password. */
  warnings: string[];
} & ({ kind: "sqlite"; path: string } | { kind: "postgres" | "mysql"; url: string });

export function parseDatabaseUrl(text: string): DatabaseTarget {
  const url = text.trim();
  const path = /^sqlite:(?:\/\/)?(.+)$/i.exec(url)?.[1];
  if (path)
    return { kind: "sqlite", path: path === IN_MEMORY ? path : resolve(path), warnings: [] };

  const scheme = /^(postgres|postgresql|mysql|mariadb):\/\//i.exec(url)?.[1]?.toLowerCase();
  if (!scheme) throw new Error("must begin with postgres://, postgresql://, mysql:// or sqlite:");
  if (!URL.canParse(url)) {
    throw new Error("is not a valid URL (percent-encode any of / ? # @ in the password)");
  }
  return { kind: scheme.startsWith("postgres") ? "postgres" : "mysql", url, warnings: [] };
}

/** Names a database in a message, without its password. */
export function describeTarget(target: DatabaseTarget): string {
  if (target.kind === "sqlite") return target.path;
  const { protocol, host, pathname } = new URL(target.url);
  return `${protocol}//${host}${pathname}`;
}
