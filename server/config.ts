import { randomBytes } from "node:crypto";
import type { BlockList } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { LIMITS } from "../shared/limits.ts";
import { type DatabaseTarget, parseDatabaseUrl } from "./db/drivers/target.ts";
import type { Catalogues } from "./locales/languages.ts";
import { parseSmtpUrl, type SmtpServer } from "./mail/smtp-url.ts";
import { type Appearance, readAppearance } from "./settings/appearance.ts";
import { lostInEnvFile, readSources } from "./settings/env-file.ts";
import { type Environment, override, settingOf } from "./settings/environment.ts";
import { isLoopback } from "./settings/loopback.ts";
import { misspellings } from "./settings/misspellings.ts";
import { type Doubt, SettingsReader } from "./settings/reader.ts";
import * as parse from "./settings/values.ts";
import { type PrivateKey, readPrivateKey } from "./verify/key-material.ts";

/** The settings. docs/settings.md says what each one means. */
export interface Config extends Appearance {
  demo: boolean;
  host: string;
  port: number;
  /** With no slash at its end. */
  publicUrl: string;
  /** Its path, such as `/auth`, or nothing. */
  basePath: string;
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
  tokenClaims: parse.TokenClaims;
  sessionIdleSeconds: number;
  sessionMaxSeconds: number;
  registration: "open" | "closed";
  signInMethods: string[];
  requireMfa: "all" | string[];
  passwordMinLength: number;
  /** With no slash at its end. */
  passwordBreachUrl: string | undefined;
  smtpUrl: SmtpServer | undefined;
  mailFrom: parse.Sender | undefined;
  requireVerifiedEmail: boolean;
  /** With APP_URL's. */
  corsOrigins: string[];
  trustedProxies: BlockList | undefined;
  rateLimit: number | "off";
  /** Undefined means all of them. */
  features: string[] | undefined;
  areFeaturesChosen: boolean;
  userQuotaBytes: number | "off";
  requestTimeoutSeconds: number;
  hookTimeoutSeconds: number;
  logLevel: string;
  metricsToken: string | undefined;
  /** What each module's reader made of its own settings. */
  ofModules: Map<unknown, unknown>;
  doubts: Doubt[];
}

export type CoreConfig = Omit<Config, "ofModules" | "doubts">;

/** What the settings need to know of a module. */
export interface Configurable {
  settings?: { read(settings: SettingsReader, config: CoreConfig): unknown };
  texts?: Catalogues;
  wayIn?: { kind: string; choice?: "default" | "optional" };
}

const logLevel = parse.oneOf("trace", "debug", "info", "warn", "error", "fatal", "silent");

/** The settings whose default lets more in than the operator may want. */
const RESTRICTIONS = [
  "REGISTRATION",
  "REQUIRE_VERIFIED_EMAIL",
  "SIGN_IN_METHODS",
  "REQUIRE_MFA",
  "PASSWORD_BREACH_URL",
  "PASSWORD_MIN_LENGTH",
  "ACCESS_TOKEN_TTL",
  "SESSION_IDLE_TTL",
  "SESSION_MAX_TTL",
];

interface Options {
  demo?: boolean;
  /** The text of the `.env` file that the environment includes. */
  envFile?: string;
  /** The names that code has given, each of which must be a setting. */
  given?: string[];
  /** Every module that there is, on or off. */
  modules?: Configurable[];
}

/** The settings of this process and its working folder. */
export function loadLocalConfig(modules: Configurable[]): Config {
  const { env, envFile } = readSources();
  return loadConfig(env, { envFile, modules });
}

/** Throws one error that names every bad setting. */
export function loadConfig(env: Environment, options: Options = {}): Config {
  const settings = new SettingsReader(options.demo ? sealForDemo(env) : env);
  const config = readConfig(settings, options);
  const unknown = options.given?.find((name) => !settings.names.has(settingOf(name)));
  if (unknown) throw new Error(`There is no setting named ${unknown}.`);
  settings.throwFaults();
  return config;
}

/** A bad setting takes its default here, and is left among the reader's faults. */
export function readConfig(
  settings: SettingsReader,
  { demo = false, envFile = "", modules = [] }: Options,
): Config {
  const values = readValues(settings, demo, modules);
  const readers = modules.flatMap((module) => module.settings ?? []);
  const ofModules = new Map(readers.map((reader) => [reader, reader.read(settings, values)]));
  const doubts = [
    ...settings.doubts,
    ...lostInEnvFile(envFile, settings.names),
    ...misspellings(settings, RESTRICTIONS),
    ...unused(values).map((message) => ({ message, stopsNew: false })),
  ];
  return { ...values, ofModules, doubts };
}

function readValues(settings: SettingsReader, demo: boolean, modules: Configurable[]): CoreConfig {
  const read = settings.read.bind(settings);
  const readSecret = settings.readSecret.bind(settings);

  const port = read("PORT", parse.port) ?? 8080;
  const publicUrl = read("PUBLIC_URL", parse.publicUrl) ?? `http://localhost:${port}`;
  const dataDir = resolve(read("DATA_DIR", parse.plain) ?? "data");
  const appearance = readAppearance(
    settings,
    modules.map(({ texts = {} }) => texts),
  );
  const appOrigins = appearance.appUrl ? [new URL(appearance.appUrl).origin] : [];

  return {
    ...appearance,
    demo,
    host: read("HOST", parse.plain) ?? "127.0.0.1",
    port,
    publicUrl,
    basePath: new URL(publicUrl).pathname.replace(/\/$/, ""),
    dataDir,
    database: read("DATABASE_URL", (url) => parseDatabaseUrl(url, settings.env)) ?? {
      kind: "sqlite",
      path: join(dataDir, "gatehouse.db"),
      warnings: [],
    },
    databaseConnections: read("DATABASE_CONNECTIONS", parse.integer(1, 1000)) ?? 10,
    databaseTimeoutSeconds: read("DATABASE_TIMEOUT", parse.seconds("10m")) ?? 5,
    appSecret: readSecret(
      "APP_SECRET",
      parse.secret,
      "If the database is in use, also give the present text as APP_SECRET_PREVIOUS for one start.",
    ),
    appSecretPrevious: readSecret(
      "APP_SECRET_PREVIOUS",
      parse.secret,
      "If that text was the old secret, leave it until the change is made.",
    ),
    jwtPrivateKey: read("JWT_PRIVATE_KEY", readPrivateKey),
    jwtSecret: readSecret("JWT_SECRET", parse.secret),
    issuer: read("JWT_ISSUER", parse.plain) ?? publicUrl,
    audience: read("JWT_AUDIENCE", parse.plain) ?? "gatehouse",
    accessTokenSeconds: read("ACCESS_TOKEN_TTL", parse.seconds("1h")) ?? 15 * 60,
    tokenClaims: read("TOKEN_CLAIMS", parse.tokenClaims) ?? parse.tokenClaims(""),
    sessionIdleSeconds: read("SESSION_IDLE_TTL", parse.seconds("3650d")) ?? 7 * 86_400,
    sessionMaxSeconds: read("SESSION_MAX_TTL", parse.seconds("3650d")) ?? 30 * 86_400,
    registration: read("REGISTRATION", parse.oneOf("open", "closed")) ?? "open",
    signInMethods: readSignInMethods(settings, modules),
    requireMfa: read("REQUIRE_MFA", parse.allOrRoles) ?? [],
    passwordBreachUrl: read("PASSWORD_BREACH_URL", parse.rangeApi),
    passwordMinLength: read("PASSWORD_MIN_LENGTH", parse.integer(8, LIMITS.password)) ?? 8,
    smtpUrl: read("SMTP_URL", parseSmtpUrl),
    mailFrom: read("MAIL_FROM", parse.sender),
    requireVerifiedEmail: read("REQUIRE_VERIFIED_EMAIL", parse.boolean) ?? false,
    corsOrigins: [
      ...new Set([...(read("CORS_ORIGINS", parse.list(parse.origin)) ?? []), ...appOrigins]),
    ],
    trustedProxies: read("TRUST_PROXY", parse.addressRanges),
    rateLimit: read("RATE_LIMIT", parse.rateLimit) ?? 600,
    features: read("FEATURES", parse.features),
    areFeaturesChosen: read("FEATURES", () => true) ?? false,
    userQuotaBytes: read("USER_QUOTA", parse.quota) ?? 10 * 2 ** 20,
    requestTimeoutSeconds: read("REQUEST_TIMEOUT", parse.seconds("10m")) ?? 30,
    hookTimeoutSeconds: read("HOOK_TIMEOUT", parse.seconds("10m")) ?? 10,
    logLevel: read("LOG_LEVEL", logLevel) ?? "info",
    metricsToken: readSecret("METRICS_TOKEN", parse.plain),
  };
}

function readSignInMethods(settings: SettingsReader, modules: Configurable[]): string[] {
  const offered = modules.flatMap(({ wayIn }) => (wayIn?.choice ? wayIn : []));
  const choice = parse.oneOf("password", ...offered.map(({ kind }) => kind), "none");
  const usual = offered.filter(({ choice }) => choice === "default").map(({ kind }) => kind);
  const chosen = settings.read("SIGN_IN_METHODS", parse.list(choice)) ?? ["password", ...usual];
  return chosen.filter((name) => name !== "none");
}

function unused({ jwtPrivateKey, jwtSecret, smtpUrl }: CoreConfig): string[] {
  const messages = (smtpUrl?.ignored ?? []).map(
    (name) => `The option ${name} in SMTP_URL has no effect. Remove it.`,
  );
  if (jwtPrivateKey && jwtSecret) {
    messages.push(
      "JWT_SECRET has no effect beside JWT_PRIVATE_KEY: it signs no token, and none signed with it is accepted. Remove one of them.",
    );
  }
  return messages;
}

/** The demo accepts any password, so it must reach no real data, key, mailbox or network. */
function sealForDemo(env: Environment): Environment {
  const host = new SettingsReader(env).read("HOST", parse.plain) ?? "";
  return override(env, {
    HOST: isLoopback(host) ? host : undefined,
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
    SIGN_IN_METHODS: undefined,
    PASSWORD_BREACH_URL: undefined,
  });
}
