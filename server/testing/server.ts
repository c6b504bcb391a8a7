import { onTestFinished } from "vitest";
import { spawnServer } from "./process.ts";
import { TEST_SETTINGS } from "./settings.ts";
import { freshStorage } from "./storage.ts";

/** Like `startApp`, but the built server in a process of its own, which can be killed. */
export async function startServer(settings: Record<string, string> = {}, ...flags: string[]) {
  const storage = settings.DATA_DIR ? {} : await freshStorage();
  const server = await spawnServer({ ...TEST_SETTINGS, ...storage, ...settings }, ...flags);
  onTestFinished(async () => void (await server.stop("SIGKILL")));
  return server;
}
