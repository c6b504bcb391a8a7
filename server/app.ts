import type { Services } from "./auth/call.ts";
import { startBackgroundWork } from "./background.ts";
import type { Config } from "./config.ts";
import { enabledFeatures } from "./features/enabled.ts";
import { samplesWarning } from "./features/samples.ts";
import { drain, listen } from "./http/lifecycle.ts";
import { createServer } from "./http/server.ts";
import { openInstallation, type Surroundings } from "./installation.ts";

export interface App {
  /** Where it listens. */
  url: string;
  services: Services;
  stopBackgroundWork(): Promise<void>;
  close(): Promise<void>;
}

export interface AppOptions extends Surroundings {
  /** How long a shutdown leaves idle connections open. */
  idleGraceMs?: number;
  beforeListening?: () => Promise<void>;
}

/** Builds every part and starts them in order. `close` stops them in reverse. */
export async function createApp(
  config: Config,
  { idleGraceMs = 0, beforeListening, ...surroundings }: AppOptions,
): Promise<App> {
  const { services, close: closeDatabase } = await openInstallation(config, surroundings);
  const { keys, follower } = services;
  const stops = [closeDatabase];

  async function close(): Promise<void> {
    for (let stop = stops.pop(); stop; stop = stops.pop()) await stop();
  }

  try {
    await keys.maintain();
    // Before listening, so that a restart never lets an ended session back in.
    await follower.sync();
    follower.start();
    stops.push(() => follower.stop());
    const stopBackgroundWork = startBackgroundWork(services);
    stops.push(stopBackgroundWork);

    if (config.demo) {
      for (const [, feature] of enabledFeatures(config)) await feature.seedDemo?.(services);
    }

    const warning = samplesWarning(config);
    if (warning) services.log.warn(warning);

    const server = await createServer(services);
    await server.ready();
    await beforeListening?.();
    const url = await listen(server, config);
    stops.push(() => drain(server, idleGraceMs));
    return { url, services, stopBackgroundWork, close };
  } catch (error) {
    await close();
    throw error;
  }
}
