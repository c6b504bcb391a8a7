import { sql } from "kysely";
import { GatehouseError } from "../../../shared/errors.ts";
import { type AnyRow, untyped } from "../rows.ts";
import type { Db } from "../tables.ts";

/** How the rows of one table count against their owner's quota. */
export interface Quota {
  /** The column with the owner's id. */
  owner: string;
  /** The table that has the owner, if that is no user. */
  ownerTable?: string;
  /** What a row counts for beside its text, so that empty rows are not free. 1 KB by default. */
  rowBytes?: number;
  /** How to make room, if deleting a row does not. */
  remedy?: string;
}

export interface Spender {
  db: Db;
  config: { userQuotaBytes: number | "off" };
  user?: { id: number; roles?: readonly string[] };
}

export interface Meter {
  /**
   * Makes the owner's other writes wait until the transaction ends. Call it before locking any of
   * their rows, which is the order in which deleting the account takes its locks.
   */
  hold(transaction: Spender, row: AnyRow): Promise<void>;
  /** Throws if `row`, new or in place of `before`, would take its owner past the quota. */
  admit(transaction: Spender, row: AnyRow, before?: AnyRow): Promise<void>;
}

/** Use is summed from the rows at each write. A counter would drift whenever a delete cascades. */
export function meterOf(
  table: string,
  text: string[],
  { owner, ownerTable = "users", rowBytes = 1024, remedy = "Delete or shorten some first." }: Quota,
): Meter {
  const sizeOf = (row: AnyRow): number =>
    text.reduce((sum, column) => sum + Buffer.byteLength(String(row[column] ?? "")), rowBytes);
  const lengths = text.map((column) => sql`coalesce(octet_length(${sql.ref(column)}), 0)`);
  const total = sql`sum(${sql.join([sql.lit(rowBytes), ...lengths], sql` + `)})`;

  return {
    async hold(transaction, row) {
      if (limitFor(transaction) === undefined) return;
      const owners = untyped(transaction.db).selectFrom(ownerTable).select("id");
      await owners.where("id", "=", row[owner]).forUpdate().execute();
    },

    async admit(transaction, row, before) {
      const limit = limitFor(transaction);
      const growth = sizeOf(row) - (before && before[owner] === row[owner] ? sizeOf(before) : 0);
      if (limit === undefined || growth <= 0) return;
      const { used } = await untyped(transaction.db)
        .selectFrom(table)
        .select(total.as("used"))
        .where(owner, "=", row[owner])
        .executeTakeFirstOrThrow();
      if (Number(used) + growth <= limit) return;
      const message = `This would pass your quota of ${inUnits(limit)} for ${table.replaceAll("_", " ")}. ${remedy}`;
      throw new GatehouseError("quota_exceeded", { message });
    },
  };
}

function limitFor({ config: { userQuotaBytes }, user }: Spender): number | undefined {
  return userQuotaBytes === "off" || user?.roles?.includes("admin") ? undefined : userQuotaBytes;
}

function inUnits(bytes: number): string {
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MB` : `${bytes / 2 ** 10} KB`;
}
