import { onTestFinished } from "vitest";
import { createApp } from "../app.ts";
import { createUser } from "../auth/accounts/create.ts";
import { Hasher } from "../auth/passwords/hasher.ts";
import { allModules, compose, type Extensions } from "../composition.ts";
import { loadConfig } from "../config.ts";
import { createLogger } from "../runtime/logger.ts";
import { accountsAt, createClient, PASSWORD, type signedIn } from "./client.ts";
import { foundOrganization, joinOrganization } from "./organizations.ts";
import { TEST_SETTINGS } from "./settings.ts";
import { freshStorage, migratedStorage } from "./storage.ts";

const CHEAP_HASHES = { memoryCost: 64, timeCost: 1, parallelism: 1 };

/** The real time, plus however far a test has moved it. */
export function movableClock() {
  let offset = 0;
  return {
    now: () => Date.now() + offset,
    advance(ms: number) {
      offset += ms;
    },
  };
}

/** Moves only when a test moves it. It starts on a whole second, as a token's times do. */
export function stoppedClock() {
  let time = Date.UTC(2030, 0, 1);
  return {
    now: () => time,
    advance(ms: number) {
      time += ms;
    },
  };
}

/** Without modules of its own, an app has the usual tables, whatever its settings. */
function storageFor(extensions?: Extensions) {
  if (extensions?.modules) return freshStorage();
  const config = loadConfig(TEST_SETTINGS, { modules: allModules() });
  return migratedStorage(compose(config).modules.migrations);
}

/**
 * Starts a real app on a real port and database, and stops it when the test ends. Give it another
 * app's `env` to restart that one, or to run a second node beside it. It sheds no load, however
 * slow the machine, and its password hashes are cheap unless `realHashes` is set.
 */
export async function startApp(
  settings: Record<string, string> = {},
  {
    demo = false,
    realHashes = false,
    clock = movableClock(),
    patienceMs = 10 * 60_000,
    extensions = undefined as Extensions | undefined,
  } = {},
) {
  const env = {
    ...TEST_SETTINGS,
    ...(settings.DATA_DIR ? {} : await storageFor(extensions)),
    ...settings,
  };
  const config = loadConfig(env, { demo, modules: allModules(extensions) });
  const logged: string[] = [];
  const log = await createLogger(config.logLevel, { write: (line) => void logged.push(line) });
  const hasher = realHashes ? undefined : new Hasher(patienceMs, CHEAP_HASHES);
  const app = await createApp(config, { log, clock: clock.now, patienceMs, hasher, extensions });
  onTestFinished(app.close);

  const client = createClient(app.url);
  const accounts = accountsAt(client);
  return {
    ...app,
    ...client,
    ...accounts,
    db: app.services.db,
    env,
    clock,
    logged,
    foundOrganization,
    joinOrganization: (person: ReturnType<typeof signedIn>, id: number, roles = ["member"]) =>
      joinOrganization(app.services.db, person, id, roles),
    async signUpAdmin(username = "root") {
      await createUser(app.services, { username, password: PASSWORD, roles: ["admin"] });
      return accounts.signIn(username);
    },
  };
}

export type TestApp = Awaited<ReturnType<typeof startApp>>;
