import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../config.ts";
import { randomToken } from "./random-tokens.ts";

type Place = Pick<Config, "dataDir">;

/** Where a SQLite installation keeps its secret, unless APP_SECRET is set. */
export function secretFile({ dataDir }: Place): string {
  return join(dataDir, "app-secret");
}

export function readSecretFile(config: Place): string | undefined {
  const path = secretFile(config);
  return existsSync(path) ? readFileSync(path, "utf8").trim() : undefined;
}

/** The file appears whole or not at all, and of two processes the first one wins. */
export function generateSecretFile(config: Place): string {
  const path = secretFile(config);
  const draft = `${path}.${randomToken()}`;
  mkdirSync(config.dataDir, { recursive: true, mode: 0o700 });
  try {
    writeFileSync(draft, `${randomToken()}\n`, { mode: 0o600, flush: true });
    linkSync(draft, path);
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    rmSync(draft, { force: true });
  }
  return readFileSync(path, "utf8").trim();
}
