import { buildApp } from "./app.ts";
import { createSetupLink } from "./auth/accounts/first-admin.ts";
import { type UserFunctions, userFunctions } from "./auth/accounts/functions.ts";
import { authenticateForHost } from "./auth/authenticate.ts";
import type { Identity } from "./auth/call.ts";
import { allModules, type Extensions } from "./composition.ts";
import { loadConfig } from "./config.ts";
import { checkExtensions } from "./extensions.ts";
import { type Handler, mount } from "./http/mount.ts";
import { createLogger } from "./runtime/logger.ts";
import { readSources } from "./settings/env-file.ts";
import { type Settings, withSettings } from "./settings/given.ts";
import type { Authenticator } from "./verify/authenticator.ts";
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
  /** The same check, for the guards of `gatehouse/verify`, which answer a refusal themselves. */
  verifier: Authenticator;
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
  const config = loadConfig(withSettings(env, settings), {
    envFile,
    given: Object.keys(settings),
    modules: allModules({ modules }),
  });
  const app = await buildApp(config, {
    log: await createLogger(config.logLevel, log),
    extensions: { modules, ...rest },
  });

  const { services } = app;
  const { handler, drain } = mount(app, config, services.log);
  const authenticate: Gatehouse["authenticate"] = async (headers, ...roles) => {
    // A request has no `authorization` of its own, so everyone would seem to be signed out.
    if (!headers || ("headers" in headers && typeof headers.headers === "object"))
      throw new TypeError("authenticate takes a request's headers. Pass request.headers.");
    return authenticateForHost(services, headers, roles);
  };
  let closing: Promise<void> | undefined;
  return {
    handler,
    authenticate,
    verifier: { authenticate: async (...given) => (await authenticate(...given)).claims },
    users: userFunctions(services),
    createSetupLink: () => createSetupLink(services),
    close: () => (closing ??= drain().finally(app.close)),
  };
}
