import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { everyAccount } from "../auth/accounts/store.ts";
import { createIndex, createTable, references, string } from "../db/migrations/schema.ts";
import { type ImportOptions, importUsers } from "../transfer/import-users.ts";
import { startApp } from "./app.ts";
import { scratchFolder } from "./storage.ts";

export const OLD_PASSWORD = "an old password";
/** From htpasswd. */
export const OLD_HASH = "$2y$04$PaXzFfSQPythX6WamJGLJu6c1MoW8yYylw8Vx36Z1qgCStOaw6wj.";
export const OLD_SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

/** A file with this text, or with these entries as JSON lines. */
export function userFile(content: string | Buffer | object[]) {
  const path = join(scratchFolder(), "users");
  const lines = Array.isArray(content) && content.map((entry) => JSON.stringify(entry)).join("\n");
  writeFileSync(path, lines || content);
  return path;
}

/** A module with something to move: badges, each of which belongs to one user. */
export const badges = {
  migrations: [
    [
      createTable("badges", { user_id: references("users"), label: string(64) }),
      createIndex("badges", ["label"], { unique: true }),
    ],
  ],
  transfer: {
    key: "badges",
    schema: z.array(z.string()),
    async export(db, ids) {
      const found = db.selectFrom("badges").selectAll().where("user_id", "in", ids);
      const labels = new Map();
      for (const { user_id, label } of await found.orderBy("label").execute())
        labels.set(user_id, [...(labels.get(user_id) ?? []), label]);
      return labels;
    },
    async import({ db }, user_id, labels) {
      for (const label of labels)
        await db.insertInto("badges").values({ user_id, label }).execute();
    },
  },
};

/** An app, with the means to import into it and to see what arrived. */
export async function startImporter(...given: Parameters<typeof startApp>) {
  const app = await startApp(...given);
  async function runPath(path: string, options: ImportOptions = {}) {
    const problems: string[] = [];
    const onProblem = (row, reason) => problems.push(`${row}: ${reason}`);
    const { tally, columns } = await importUsers(app.services, path, { ...options, onProblem });
    const dropped = columns.filter((use) => use.dropped > 0).map(({ column }) => column);
    return { ...tally, notes: [...tally.notes.keys()], dropped, problems };
  }
  return {
    app,
    runPath,
    run: (content: Parameters<typeof userFile>[0], options?: ImportOptions) =>
      runPath(userFile(content), options),
    async users() {
      const accounts = [];
      for await (const account of everyAccount(app.db)) accounts.push(account);
      return accounts;
    },
  };
}
