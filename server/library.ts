import { buildApp } from "./app.ts";
import { createSetupLink } from "./auth/accounts/first-admin.ts";
import { type UserFunctions, userFunctions } from "./auth/accounts/functions.ts";
import { authenticateForHost } from "./auth/authenticate.ts";
import type { Identity } from "./auth/call.ts";
import type { Extensions } from "./composition.ts";
import { loadConfig } from "./config.ts";
import { checkExtensions } from "./extensions.ts";
import { type Handler, mount } from "./http/mount.ts";
import { createLogger } from "./runtime/logger.ts";
import { readSources } from "./settings/env-file.ts";
import { type Settings, withSettings } from "./settings/given.ts";
import type { RequestHeaders } from "./verify/headers.ts";

export type { AppRouter, Extensions } from "./composition.ts";
export * from "./index.ts";
export type { Settings, UserFunctions };

export interface GatehouseOptions extends Extensions {
  /** By the variables' own names. They outrank the environment, which outranks `.env`. */
  settings?: Settings;
  /** Takes each line of the log, as JSON, in place of standard output. */
  log?: { write(line: string): void };
}

export interface Gatehouse {
  /** Answers what lies under PUBLIC_URL's path, and passes the rest to `next`. */
  handler: Handler;
  /**
   * Checks a request's bearer token or cookie, in memory, and that it has one of the roles if any
   * are given. It rejects with a `GatehouseError`, whose `status` is the one to answer with.
   */
  authenticate(headers: RequestHeaders | Headers, ...roles: string[]): Promise<Identity>;
  /** What an admin can do, for your own code. */
  users: UserFunctions;
  /** A link that creates the first admin, or undefined once there is one. Keep it out of logs. */
  createSetupLink(): Promise<string | undefined>;
  /** Lets requests in progress finish, and then releases everything. */
  close(): Promise<void>;
}

/** Starts Gatehouse inside your own Node server. docs/library.md is the guide. */
export async function createGatehouse(options: GatehouseOptions = {}): Promise<Gatehouse> {
  checkExtensions(options, "The argument of createGatehouse", "settings", "log");
  const { settings = {}, log, modules = {}, ...rest } = options;
  const { env, envFile } = readSources();
  const config = loadConfig(withSettings(env, settings), { envFile, given: Object.keys(settings) });
  const app = await buildApp(config, {
    log: await createLogger(config.logLevel, log),
    extensions: { modules, ...rest },
  });

  const { services } = app;
  const { handler, drain } = mount(app, config);
  let closing: Promise<void> | undefined;
  return {
    handler,
    authenticate: (headers, ...roles) => authenticateForHost(services, headers, roles),
    users: userFunctions(services),
    createSetupLink: () => createSetupLink(services),
    close: () => (closing ??= drain().finally(app.close)),
  };
}
