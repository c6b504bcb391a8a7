import type { Environment } from "../../settings/environment.ts";
import { type MysqlSettings, readMysqlUrl } from "./mysql/url.ts";
import { isKeywordList, type PostgresSettings, readPostgresUrl } from "./postgres/url.ts";
import { readSqliteUrl } from "./sqlite/url.ts";

export { IN_MEMORY } from "./sqlite/url.ts";

export type DatabaseTarget = {
  /** What the operator should know of how the URL was read. None holds a password. */
  warnings: string[];
  /** An @ follows the host, so what was read as the host or database may be part of a password. */
  isGarbled?: boolean;
} & (
  | { kind: "sqlite"; path: string }
  | { kind: "postgres"; settings: PostgresSettings }
  | { kind: "mysql"; settings: MysqlSettings }
);

/** `env` has PostgreSQL's own variables, such as PGSSLMODE. */
export function parseDatabaseUrl(text: string, env: Environment = process.env): DatabaseTarget {
  const url = text.trim();
  const path = /^sqlite:(?:\/\/)?(.+)$/i.exec(url)?.[1];
  if (path) return { kind: "sqlite", ...readSqliteUrl(path) };

  if (/^postgres(ql)?:\/\//i.test(url) || isKeywordList(url)) {
    const isGarbled = /^\w+:\/\/([^/]*\/|[^@]*@[^/]*\?)[^=]*@/.test(url);
    return { kind: "postgres", isGarbled, ...readPostgresUrl(url, env) };
  }
  if (/^(mysql|mariadb):\/\//i.test(url)) {
    const isGarbled = /^\w+:\/\/[^/?#]*[/?#][^=]*@/.test(url);
    return { kind: "mysql", isGarbled, ...readMysqlUrl(url) };
  }
  throw new Error("must begin with postgres://, postgresql://, mysql:// or sqlite:");
}

/** Names a database in a message, without its password. */
export function describeTarget(target: DatabaseTarget): string {
  if (target.kind === "sqlite") return target.path.replace(/\?.*=.*/, "?…");
  if (target.isGarbled) return `${target.kind}://…`;
  if (target.kind === "postgres") {
    const { servers, database } = target.settings;
    return `postgres://${servers.map(describeServer).join()}/${database}`;
  }
  const { socketPath, database = "", ...server } = target.settings.driver;
  return `mysql://${socketPath ? `(${socketPath})` : describeServer(server)}/${database}`;
}

function describeServer({ host, port }: { host: string; port: number }): string {
  if (host.startsWith("/")) return `(${host}):${port}`;
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}
