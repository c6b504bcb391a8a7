import { compose, type Extensions } from "../composition.ts";
import type { Config } from "../config.ts";
import { stateOf } from "../db/inspect.ts";
import type { Migrations } from "../db/migrations/schema.ts";
import type { Db } from "../db/tables.ts";

/**
 * The migrations that a command should hold this database to. One that lacks a sample's tables may
 * be a library's, whose modules the command cannot see, so only a start of the server adds those.
 */
export async function migrationsFor(
  db: Db,
  config: Config,
  extensions: Extensions,
): Promise<Migrations[]> {
  const { migrations, enabled } = compose(config, extensions).modules;
  if (extensions.modules || (await stateOf(db)) === "missing") return migrations;
  const present = (await db.selectFrom("migrations").select("name").execute()).map(
    ({ name }) => name,
  );
  const isAdded = (name: string): boolean =>
    name.startsWith("core.") ||
    enabled.some(([other, { isSample }]) => other === name && !isSample);
  return migrations.filter(({ name }) => present.includes(name) || isAdded(name));
}
