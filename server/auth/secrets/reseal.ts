import { setImmediate as yieldToRequests } from "node:timers/promises";
import { atomically, takeLock, untyped } from "../../db/rows.ts";
import type { Db } from "../../db/tables.ts";
import { type Clock, MINUTE } from "../../runtime/clock.ts";
import type { Logger } from "../../runtime/logger.ts";
import { messageOf } from "../../runtime/messages.ts";
import { generationOf, type Secrets } from "./secrets.ts";
import { readStored, type StoredSecret, writeStored } from "./stored.ts";

/** How long running nodes have to pick the new key up. Until then the old secret can reach it too. */
const HANDOVER_MS = MINUTE;
const BATCH_SIZE = 200;

/** A column whose values were made by `Secrets.seal`. */
export interface SealedColumn {
  table: string;
  /** The table's primary key. */
  key: string;
  column: string;
  /** The place that a row's value was sealed for. */
  place(row: Record<string, unknown>): string;
}

interface Parts {
  db: Db;
  secrets: Secrets;
  clock: Clock;
  log: Logger;
}

/** Ends a change of secret, so that the old one opens nothing that the database holds. It can resume. */
export async function finishSecretChange(
  parts: Parts,
  columns: SealedColumn[],
  signal?: AbortSignal,
): Promise<void> {
  const { secret_changed_at, secret_generation } = await readStored(parts.db);
  if (!secret_changed_at || Number(secret_generation) !== parts.secrets.generation) return;
  if (parts.clock() < Number(secret_changed_at) + HANDOVER_MS) return;

  const remove = (values: StoredSecret): Promise<void> =>
    atomically(parts, async ({ db }) => {
      await takeLock(db, "keys");
      // Unless the secret has changed once more, and these are that change's.
      if ((await readStored(db)).secret_generation === secret_generation)
        await writeStored(db, values);
    });

  await remove({ handover: undefined });
  for (const column of columns) await reseal(parts, column, signal);
  if (signal?.aborted) return;
  await remove({ secret_changed_at: undefined });
  parts.log.info("Everything is now encrypted under the new APP_SECRET");
}

async function reseal(
  parts: Parts,
  { table, key, column, place }: SealedColumn,
  signal: AbortSignal | undefined,
): Promise<void> {
  const { secrets, log } = parts;
  const all = untyped(parts.db).selectFrom(table).selectAll().orderBy(key).limit(BATCH_SIZE);
  for (let rows = await all.execute(); rows.length > 0 && !signal?.aborted; ) {
    for (const row of rows) {
      const sealed = row[column];
      if (typeof sealed !== "string" || generationOf(sealed) >= secrets.generation) continue;
      let plaintext: string;
      try {
        plaintext = secrets.open(place(row), sealed);
      } catch (error) {
        log.error({ table, reason: messageOf(error) }, "A stored value is damaged, and was left");
        continue;
      }
      // Only if it is unchanged, so that no lock is needed. A new value has the new key already.
      await untyped(parts.db)
        .updateTable(table)
        .set({ [column]: secrets.seal(place(row), plaintext) })
        .where(key, "=", row[key])
        .where(column, "=", sealed)
        .execute();
      await yieldToRequests();
    }
    rows = await all.where(key, ">", rows.at(-1)?.[key]).execute();
  }
}
