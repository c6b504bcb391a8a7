import type { Expression, Generated, Selectable, SqlBool } from "kysely";
import { type FieldMessages, notFound } from "../../../shared/errors.ts";
import type { ListQuery, Page } from "../../../shared/paging.ts";
import type { Clock } from "../../runtime/clock.ts";
import { explainClash } from "../errors.ts";
import { type AnyRow, allEqual, atomically, insertRow, untyped } from "../rows.ts";
import type { Db, Tables, TextKeys } from "../tables.ts";
import { readPage, textKeys } from "./paging.ts";
import { meterOf, type Quota, type Spender } from "./quota.ts";

/** The columns that every feature's table has. `recordColumns` creates them. */
export interface RecordColumns extends TextKeys {
  id: Generated<number>;
  created_at: Date;
  updated_at: Date;
}

export interface Store extends Spender {
  clock: Clock;
}

type Fields<Row> = Omit<Row, keyof RecordColumns>;

/** `match` becomes the WHERE clause, so a row that is someone else's is a 404 like a missing one. */
export interface Records<Row> {
  /** Unlike `match`, a filter that is undefined is left out. */
  list(db: Db, match: Partial<Row>, query: ListQuery, filters?: Partial<Row>): Promise<Page<Row>>;
  get(db: Db, match: Partial<Row>): Promise<Row>;
  /** Like `get`, and holds the row until the transaction ends. */
  lock(transaction: Db, match: Partial<Row>): Promise<Row>;
  create(store: Store, fields: Fields<Row>): Promise<Row>;
  /** A change that is undefined keeps the old value. */
  update(store: Store, match: Partial<Row>, changes: Partial<Fields<Row>>): Promise<Row>;
  delete(db: Db, match: Partial<Row>): Promise<void>;
}

export interface RecordOptions<Row> {
  /** As in "No such task." */
  noun: string;
  /** The columns that `search` looks in. Sorting by the first ignores case. */
  text: (keyof Row & string)[];
  /** What to say when a unique index refuses a field. */
  clashes?: FieldMessages;
  /** The column behind each sort field that has another name. */
  sortBy?: Record<string, keyof Row & string>;
  /** The sort fields that may be null. */
  nullable?: (keyof Row & string)[];
  /** For a table that users write to. Each row, with its `text`, counts against USER_QUOTA. */
  quota?: Quota & { owner: keyof Row };
}

/** The plain reads and writes of one table. Anything more is a Kysely query in the feature's store. */
export function recordsOf<Table extends keyof Tables, Row = Selectable<Tables[Table]>>(
  name: Table,
  { noun, text, clashes = {}, sortBy, nullable, quota }: RecordOptions<NoInfer<Row>>,
): Records<Row> {
  const table: string = name;
  const meter = quota && meterOf(table, text, quota);
  const select = (db: Db, match: AnyRow) =>
    untyped(db).selectFrom(table).selectAll().where(matching(match));
  const keysOf = (row: AnyRow): TextKeys =>
    textKeys(...text.map((column) => row[column] as string));

  async function one(query: ReturnType<typeof select>): Promise<AnyRow> {
    const row = await query.executeTakeFirst();
    if (!row) throw notFound(noun);
    return row;
  }

  async function insert({ db, clock }: Store, fields: AnyRow): Promise<AnyRow> {
    const created_at = new Date(clock());
    const row = { ...fields, ...keysOf(fields), created_at, updated_at: created_at };
    return { ...row, id: await insertRow(db, name, row as never).catch(explainClash(clashes)) };
  }

  const records: Records<AnyRow> = {
    list(db, match, query, filters = {}) {
      const columns = { ...(text[0] && { [text[0]]: "sort_text" }), ...sortBy };
      return readPage(db, select(db, { ...defined(filters), ...match }), query, {
        columns,
        nullable,
      });
    },
    get: (db, match) => one(select(db, match)),
    lock: (db, match) => one(select(db, match).forUpdate()),

    create(store, fields) {
      if (!meter) return insert(store, fields);
      return atomically(store, async (tx) => {
        await meter.hold(tx, fields);
        await meter.admit(tx, fields);
        return insert(tx, fields);
      });
    },

    update: (store, match, changes) =>
      atomically(store, async (tx) => {
        const { db, clock } = tx;
        const changed = { ...defined(changes), updated_at: new Date(clock()) };
        await meter?.hold(tx, { ...(await records.get(db, match)), ...changed });
        const before = await records.lock(db, match);
        const row: AnyRow = { ...before, ...changed };
        await meter?.admit(tx, row, before);
        const update = untyped(db)
          .updateTable(table)
          .set({ ...changed, ...keysOf(row) });
        await update.where("id", "=", row.id).execute().catch(explainClash(clashes));
        return row;
      }),

    async delete(db, match) {
      const deletion = untyped(db).deleteFrom(table).where(matching(match));
      if ((await deletion.executeTakeFirstOrThrow()).numDeletedRows === 0n) throw notFound(noun);
    },
  };
  return records as Records<Row>;
}

function defined(values: AnyRow): AnyRow {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

/** Skipping an owner's id because it was undefined would match everyone's rows. */
function matching(match: AnyRow): Expression<SqlBool> {
  if (Object.values(match).includes(undefined)) throw new Error("A value to match is undefined.");
  return allEqual(match);
}
