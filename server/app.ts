import type { FastifyInstance } from "fastify";
import type { Services } from "./auth/call.ts";
import { startBackgroundWork } from "./background.ts";
import { checkModules, compose, type Extensions, samplesWarning } from "./composition.ts";
import type { Config } from "./config.ts";
import { ANY_PASSWORD, seedDemo } from "./demo.ts";
import { drain, listen } from "./http/lifecycle.ts";
import { createServer } from "./http/server.ts";
import { openInstallation, type Surroundings } from "./installation.ts";
import type { ModuleSet } from "./module.ts";

export interface App {
  services: Services;
  modules: ModuleSet;
  /** Ready for requests, but not listening. */
  server: FastifyInstance;
  stopBackgroundWork(): Promise<void>;
  close(): Promise<void>;
}

export interface AppOptions
  extends Omit<Surroundings, "migrations" | "plugs" | "hooks" | "passwordRule"> {
  extensions?: Extensions;
}

/** Builds every part and starts them in order. `close` stops them in reverse. */
export async function buildApp(
  config: Config,
  { extensions, ...surroundings }: AppOptions,
): Promise<App> {
  const { modules, hooks, ui } = compose(config, extensions);
  const findings = checkModules(config, modules).filter(({ level }) => level !== "ok");
  if (findings.some(({ level }) => level === "fault"))
    throw new Error(findings.map(({ message }) => message).join(" "));
  for (const { message } of findings) surroundings.log.warn(message);

  const { services, close: closeDatabase } = await openInstallation(config, {
    ...surroundings,
    migrations: modules.migrations,
    plugs: modules.plugs,
    hooks,
    passwordRule: config.demo ? ANY_PASSWORD : undefined,
  });
  const { keys, follower, log } = services;
  const stops = [closeDatabase];

  async function close(): Promise<void> {
    for (let stop = stops.pop(); stop; stop = stops.pop()) await stop();
  }

  try {
    await keys.maintain();
    // Before any request, so that a restart never lets an ended session back in.
    await follower.sync();
    follower.start();
    stops.push(() => follower.stop());
    const stopBackgroundWork = await startBackgroundWork(services, modules);
    stops.push(stopBackgroundWork);

    if (config.demo) await seedDemo(services, modules);
    const warning = samplesWarning(config, modules);
    if (warning) log.warn(warning);

    const server = await createServer(services, modules, ui);
    await server.ready();
    return { services, modules, server, stopBackgroundWork, close };
  } catch (error) {
    await close();
    throw error;
  }
}

export interface ListeningOptions extends AppOptions {
  /** How long a shutdown leaves idle connections open. */
  idleGraceMs?: number;
  beforeListening?: () => Promise<void>;
}

/** The app on a port of its own. */
export async function createApp(
  config: Config,
  { idleGraceMs = 0, beforeListening, ...options }: ListeningOptions,
): Promise<App & { url: string }> {
  const app = await buildApp(config, options);
  try {
    await beforeListening?.();
    const url = await listen(app.server, config);
    let closing: Promise<void> | undefined;
    const close = (): Promise<void> =>
      (closing ??= drain(app.server, idleGraceMs).finally(app.close));
    return { ...app, url, close };
  } catch (error) {
    await app.close();
    throw error;
  }
}
