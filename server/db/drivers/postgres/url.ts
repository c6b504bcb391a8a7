import { isIP } from "node:net";
import { userInfo } from "node:os";
import type { ClientConfig } from "pg";
import type { Environment } from "../../../settings/environment.ts";
import type { Tls } from "../tls.ts";
import { UrlOptions } from "../url-options.ts";
import { inHome, readService } from "./files.ts";
import { splitKeywords, splitUrl } from "./syntax.ts";
import { takeSslMode, takeTls } from "./tls.ts";

const AUTH_METHODS = ["password", "md5", "scram-sha-256", "none", "gss", "sspi", "oauth"];

export interface PostgresServer {
  /** A name, an IP address, or the folder of a socket. A certificate must bear it. */
  host: string;
  /** Where to connect, if not to `host`. */
  address: string | undefined;
  port: number;
}

export interface PostgresSettings {
  /** Tried in order. */
  servers: PostgresServer[];
  user: string;
  database: string;
  password: string | undefined;
  passwordFile: string;
  tls: Tls;
  directTls: boolean;
  channelBinding: "disable" | "prefer" | "require";
  /** The ways in which the server may ask who we are. */
  authMethods: string[];
  mustWrite: boolean;
  connectTimeoutSeconds: number | undefined;
  driver: ClientConfig;
}

/** The variable behind each keyword, where it is not PG and the keyword in capitals. */
const VARIABLES: Record<string, string> = {
  dbname: "PGDATABASE",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  PGSSLMODE: "PGSSLMODE",
};

const FROM_ENVIRONMENT = [
  ...Object.keys(VARIABLES),
  ...["host", "hostaddr", "port", "user", "password", "passfile", "options"],
  ...["sslrootcert", "sslcert", "sslkey", "sslcrl", "sslcrldir", "sslcertmode", "sslsni"],
  ...["sslnegotiation", "ssl_min_protocol_version", "ssl_max_protocol_version"],
  ...["channel_binding", "require_auth", "requirepeer", "gssencmode", "target_session_attrs"],
];

export function isKeywordList(text: string): boolean {
  const keyword = /^(\w+)\s*=/.exec(text)?.[1] ?? "";
  return ["service", "sslmode", ...FROM_ENVIRONMENT].includes(keyword);
}

/** Reads a URL or a keyword list as libpq does. Its service, then the environment, fill the gaps. */
export function readPostgresUrl(
  text: string,
  env: Environment,
): { settings: PostgresSettings; warnings: string[] } {
  const options = new UrlOptions(isKeywordList(text) ? splitKeywords(text) : splitUrl(text));
  const service = options.take("service") ?? env.PGSERVICE;
  for (const [keyword, value] of service ? readService(service, env) : [])
    options.fallBack(keyword, value);
  const sslMode = takeSslMode(options);
  for (const keyword of FROM_ENVIRONMENT) {
    const variable = VARIABLES[keyword] ?? `PG${keyword.replaceAll("_", "").toUpperCase()}`;
    options.fallBack(keyword, env[variable]);
  }

  const user = options.take("user") ?? env.USER ?? userInfo().username;
  const tls = takeTls(options, sslMode, env);
  const directTls = options.choose("sslnegotiation", { postgres: false, direct: true }) ?? false;
  if (directTls && sslMode === undefined && tls.use !== "always")
    Object.assign(tls, { use: "always", verify: "name" });
  if (directTls && tls.use !== "always")
    throw new Error("has sslnegotiation=direct, which needs sslmode=require or stronger");
  // To prefer GSSAPI is to go on without it where it is missing, as it is here.
  options.choose("gssencmode", { disable: true, prefer: true });
  const bindings = { disable: "disable", prefer: "prefer", require: "require" } as const;

  const settings: PostgresSettings = {
    servers: takeServers(options),
    user,
    database: options.take("dbname") ?? user,
    password: options.take("password"),
    passwordFile: options.take("passfile") ?? inHome(env, ".pgpass"),
    tls,
    directTls,
    channelBinding: options.choose("channel_binding", bindings) ?? "disable",
    authMethods: takeAuthMethods(options),
    mustWrite: takeMustWrite(options),
    connectTimeoutSeconds: options.number("connect_timeout"),
    driver: takeDriverOptions(options),
  };
  if (tls.use === "always" && settings.servers.every(isSocket))
    options.warn("asks for TLS, which PostgreSQL never uses on a Unix socket");
  return { settings, warnings: options.finish() };
}

export function isSocket({ host, address }: PostgresServer): boolean {
  return !address && host.startsWith("/");
}

function takeServers(options: UrlOptions): PostgresServer[] {
  const [hosts = [], addresses = [], ports = []] = ["host", "hostaddr", "port"].map((keyword) =>
    options.take(keyword)?.split(","),
  );
  const count = Math.max(hosts.length, addresses.length, 1);
  const fits = (list: string[]): boolean => list.length === 0 || list.length === count;
  if (!fits(hosts) || !fits(addresses) || !(fits(ports) || ports.length === 1))
    throw new Error("must give each host one port and one hostaddr, or leave them out");

  return Array.from({ length: count }).flatMap((_, index) => {
    const port = (ports.length === 1 ? ports[0] : ports[index])?.trim() || "5432";
    const address = addresses[index] || undefined;
    const host = hosts[index] || address;
    const isPort = /^\d+$/.test(port) && Number(port) >= 1 && Number(port) <= 65_535;
    if (!isPort || !/^(\/.*|[\p{L}\p{N}_.:%-]*)$/u.test(host ?? "") || (address && !isIP(address)))
      throw new Error(
        "has a host or port that is not valid (percent-encode any / in the password)",
      );
    // With no host, the pg package goes to localhost, and psql to a socket in one of these folders.
    const candidates = host ? [host] : ["localhost", "/var/run/postgresql", "/tmp"];
    return candidates.map((each) => ({ host: each, address, port: Number(port) }));
  });
}

/** `require_auth` lists the methods that are allowed or, each after a !, those that are not. */
function takeAuthMethods(options: UrlOptions): string[] {
  const listed = options.take("require_auth")?.split(",") ?? [];
  if (listed.every((method) => method.startsWith("!") && AUTH_METHODS.includes(method.slice(1))))
    return AUTH_METHODS.filter((method) => !listed.includes(`!${method}`));
  if (listed.every((method) => AUTH_METHODS.includes(method))) return listed;
  throw new Error(`needs for require_auth a list of: ${AUTH_METHODS.join(", ")}`);
}

function takeMustWrite(options: UrlOptions): boolean {
  const wanted = options.choose("target_session_attrs", {
    any: "any",
    "read-write": "primary",
    primary: "primary",
    "read-only": "standby",
    standby: "standby",
    "prefer-standby": "standby",
  });
  if (wanted === "standby")
    options.warn("asks for a standby in target_session_attrs, but writing needs the primary");
  return wanted !== undefined && wanted !== "any";
}

function takeDriverOptions(options: UrlOptions): ClientConfig {
  if (!/^(utf-?8|auto)$/i.test(options.take("client_encoding") ?? "utf8"))
    options.warn("has client_encoding, which is ignored: text is always UTF-8");
  return {
    options: options.take("options"),
    application_name: options.take("application_name"),
    fallback_application_name: options.take("fallback_application_name"),
    lock_timeout: options.number("lock_timeout"),
    query_timeout: options.number("query_timeout"),
    keepAlive: options.flag("keepalives") ?? options.has("keepalives_idle"),
    keepAliveInitialDelayMillis: (options.number("keepalives_idle") ?? 0) * 1000,
  };
}
