import { flavourOf } from "./flavour.ts";
import { createTable, integer, type Migrations, string } from "./schema.ts";
import type { Db } from "./tables.ts";

const bookkeeping = createTable("migrations", { name: string(64), version: integer }, ["name"]);

/**
 * Brings the database up to date, and returns the steps that it ran. A part that the database
 * knows and the code does not is a feature that was removed: its tables are left alone.
 */
export function migrate(database: Db, parts: Migrations[]): Promise<string[]> {
  return database.transaction().execute(async (db) => {
    const flavour = await flavourOf(db);
    const tables = await db.introspection.getTables();
    if (!tables.some(({ name }) => name === "migrations")) {
      await db.executeQuery(bookkeeping.build(db, flavour));
    }
    const rows = await db.selectFrom("migrations").selectAll().execute();
    const versions = new Map(rows.map(({ name, version }) => [name, version]));

    for (const { name, steps } of parts) {
      const version = versions.get(name) ?? 0;
      if (version > steps.length) {
        throw new Error(
          `The database is from a newer release (${name} is at version ${version}; this release knows ${steps.length}). Upgrade, or restore a backup.`,
        );
      }
    }

    const ran: string[] = [];
    for (const { name, steps } of parts) {
      if (!versions.has(name))
        await db.insertInto("migrations").values({ name, version: 0 }).execute();
      for (let version = (versions.get(name) ?? 0) + 1; version <= steps.length; version++) {
        for (const statement of steps[version - 1] ?? []) {
          await db.executeQuery(statement.build(db, flavour));
        }
        await db.updateTable("migrations").set({ version }).where("name", "=", name).execute();
        ran.push(`${name} ${version}`);
      }
    }
    return ran;
  });
}
