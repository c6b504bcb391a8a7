import { randomBytes } from "node:crypto";
import type { BlockList } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { LIMITS } from "../shared/limits.ts";
import { type DatabaseTarget, parseDatabaseUrl } from "./db/target.ts";
import { messageOf } from "./runtime/messages.ts";
import { type Environment, withoutBlanks } from "./settings/env-file.ts";
import * as parse from "./settings/values.ts";
import { type PrivateKey, readPrivateKey } from "./verify/key-material.ts";

/** The settings. docs/settings.md says what each one means. */
export interface Config {
  demo: boolean;
  host: string;
  port: number;
  publicUrl: string;
  dataDir: string;
  database: DatabaseTarget;
  databaseConnections: number;
  databaseTimeoutSeconds: number;
  appSecret: string | undefined;
  appSecretPrevious: string | undefined;
  jwtPrivateKey: PrivateKey | undefined;
  jwtSecret: string | undefined;
  issuer: string;
  audience: string;
  accessTokenSeconds: number;
  sessionIdleSeconds: number;
  sessionMaxSeconds: number;
  registration: "open" | "closed";
  passwordMinLength: number;
  smtpUrl: string | undefined;
  mailFrom: string | undefined;
  requireVerifiedEmail: boolean;
  corsOrigins: string[];
  trustedProxies: BlockList | undefined;
  rateLimit: number | "off";
  /** Undefined means all of them. */
  features: string[] | undefined;
  requestTimeoutSeconds: number;
  logLevel: string;
  metricsToken: string | undefined;
}

const logLevel = parse.oneOf("trace", "debug", "info", "warn", "error", "fatal", "silent");

export function loadConfig(
  environment: Environment,
  { demo = false }: { demo?: boolean } = {},
): Config {
  const env = withoutBlanks(demo ? sealForDemo(environment) : environment);

  function read<Value>(name: string, parser: parse.Parser<Value>): Value | undefined {
    const text = env[name];
    try {
      return text === undefined ? undefined : parser(text);
    } catch (error) {
      throw new Error(`${name} ${messageOf(error)}.`);
    }
  }

  const port = read("PORT", parse.integer(0, 65_535)) ?? 8080;
  const publicUrl = read("PUBLIC_URL", parse.origin) ?? `http://localhost:${port}`;
  const dataDir = resolve(read("DATA_DIR", parse.plain) ?? "data");

  return {
    demo,
    host: read("HOST", parse.plain) ?? "127.0.0.1",
    port,
    publicUrl,
    dataDir,
    database: read("DATABASE_URL", (url) => parseDatabaseUrl(url, env)) ?? {
      kind: "sqlite",
      path: join(dataDir, "gatehouse.db"),
      warnings: [],
    },
    databaseConnections: read("DATABASE_CONNECTIONS", parse.integer(1, 1000)) ?? 10,
    databaseTimeoutSeconds: read("DATABASE_TIMEOUT", parse.seconds("10m")) ?? 5,
    appSecret: read("APP_SECRET", parse.secret),
    appSecretPrevious: read("APP_SECRET_PREVIOUS", parse.secret),
    jwtPrivateKey: read("JWT_PRIVATE_KEY", readPrivateKey),
    jwtSecret: read("JWT_SECRET", parse.secret),
    issuer: read("JWT_ISSUER", parse.plain) ?? publicUrl,
    audience: read("JWT_AUDIENCE", parse.plain) ?? "gatehouse",
    accessTokenSeconds: read("ACCESS_TOKEN_TTL", parse.seconds("1h")) ?? 15 * 60,
    sessionIdleSeconds: read("SESSION_IDLE_TTL", parse.seconds("3650d")) ?? 7 * 86_400,
    sessionMaxSeconds: read("SESSION_MAX_TTL", parse.seconds("3650d")) ?? 30 * 86_400,
    registration: read("REGISTRATION", parse.oneOf("open", "closed")) ?? "open",
    passwordMinLength: read("PASSWORD_MIN_LENGTH", parse.integer(8, LIMITS.password)) ?? 8,
    smtpUrl: read("SMTP_URL", parse.smtpUrl),
    mailFrom: read("MAIL_FROM", parse.sender),
    requireVerifiedEmail: read("REQUIRE_VERIFIED_EMAIL", parse.boolean) ?? false,
    corsOrigins: read("CORS_ORIGINS", parse.list(parse.origin)) ?? [],
    trustedProxies: read("TRUST_PROXY", parse.addressRanges),
    rateLimit: read("RATE_LIMIT", parse.rateLimit) ?? 600,
    features: read("FEATURES", parse.features),
    requestTimeoutSeconds: read("REQUEST_TIMEOUT", parse.seconds("10m")) ?? 30,
    logLevel: read("LOG_LEVEL", logLevel) ?? "info",
    metricsToken: read("METRICS_TOKEN", parse.plain),
  };
}

/** The demo accepts any password, so it must reach no real data, key, mailbox or network. */
function sealForDemo(env: Environment): Environment {
  return {
    ...env,
    HOST: /^(localhost|::1|127(\.\d{1,3}){3})$/.test(env.HOST ?? "") ? env.HOST : undefined,
    DATABASE_URL: "sqlite::memory:",
    APP_SECRET: randomBytes(32).toString("base64url"),
    APP_SECRET_PREVIOUS: undefined,
    JWT_PRIVATE_KEY: undefined,
    JWT_SECRET: undefined,
    // Made only if a mail is written to it.
    DATA_DIR: join(tmpdir(), `gatehouse-demo-${randomBytes(8).toString("hex")}`),
    SMTP_URL: undefined,
    MAIL_FROM: undefined,
    REQUIRE_VERIFIED_EMAIL: undefined,
  };
}
