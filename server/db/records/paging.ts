import { type Expression, type SelectQueryBuilder, type SqlBool, sql } from "kysely";
import { LIMITS } from "../../../shared/limits.ts";
import { fold } from "../../../shared/names.ts";
import type { ListQuery, Page } from "../../../shared/paging.ts";
import { kindOf } from "../drivers/flavour.ts";
import type { Db, TextKeys } from "../tables.ts";

/** A database reads every row that it skips, so a page this deep is read from the nearer end. */
const DEEP_OFFSET = 100;

/** What `search` is matched against. SQL's own case rules differ by database, so none is used. */
export function searchText(...texts: (string | null | undefined)[]): string {
  const text = texts.filter(Boolean).join("\n");
  // One ligature folds to 18 characters. No real text grows as much as this allows.
  return fold(text)
    .slice(0, text.length * 2 + 1000)
    .replace(/\p{Surrogate}$/u, "");
}

/** The keys of a row that sorts by its first text, and is searched by all of them. */
export function textKeys(...texts: (string | null)[]): TextKeys {
  return { sort_text: textKey(texts[0] ?? ""), search_text: searchText(...texts) };
}

/** Text as it is compared and sorted: folded, and cut to what an index holds. */
export function textKey(text: string): string {
  return /^.{0,255}/su.exec(fold(text))?.[0] ?? "";
}

/** Matches `part` as plain text: `%` and `_` in it are no wildcards. */
export function contains(text: Expression<unknown>, part: string): Expression<SqlBool> {
  return sql`${text} like ${`%${part.replace(/[!%_]/g, "!$&")}%`} escape '!'`;
}

export interface Ordering {
  /** The column behind each sort field that is not a column itself. */
  columns?: Record<string, string>;
  /** The sort fields that may be null. Null comes before every value. */
  nullable?: string[];
}

/** Searches, sorts and cuts `query` as the request asks. Its table needs a `search_text`. */
export async function readPage<Schema, Table extends keyof Schema, Row>(
  db: Db,
  query: SelectQueryBuilder<Schema, Table, Row>,
  request: ListQuery,
  { columns = {}, nullable = [] }: Ordering = {},
): Promise<Page<Row>> {
  const { search, sort = "-created_at", page = 1 } = request;
  const limit = Math.min(
    request.limit ?? request.page_size ?? LIMITS.defaultPageSize,
    LIMITS.pageSize,
  );
  const offset = request.offset ?? (page - 1) * limit;
  const matches = search ? query.where(contains(sql.ref("search_text"), fold(search))) : query;

  const field = sort.replace(/^-/, "");
  // Ids rise with time and are indexed already, so they stand in for `created_at`.
  const column = columns[field] ?? (field === "created_at" ? "id" : field);
  const isAscending = field === sort;
  // PostgreSQL alone sorts null after every value, and MySQL has no NULLS clause.
  const placeNulls = nullable.includes(field) && kindOf(db) === "postgres";

  function read(ascending: boolean, skipped: number, wanted: number): Promise<Row[]> {
    const [direction, nulls] = ascending
      ? (["asc", "first"] as const)
      : (["desc", "last"] as const);
    const order = sql.raw(placeNulls ? `${direction} nulls ${nulls}` : direction);
    const sorted = column === "id" ? matches : matches.orderBy(sql`${sql.ref(column)} ${order}`);
    return sorted.orderBy(sql.ref("id"), direction).limit(wanted).offset(skipped).execute();
  }

  async function count(): Promise<number> {
    const counting = matches.clearSelect().clearOrderBy().select(sql<number>`count(*)`.as("total"));
    return (await counting.$castTo<{ total: number }>().executeTakeFirstOrThrow()).total;
  }

  // An order that the query has already comes first, and cannot be turned round.
  if (offset < DEEP_OFFSET || query.toOperationNode().orderBy) {
    const data = await read(isAscending, offset, limit);
    // A page that is not full is the last, and gives the total without a second pass over the table.
    const isLast = data.length < limit && (data.length > 0 || offset === 0);
    return { data, total: isLast ? offset + data.length : await count(), limit, offset };
  }

  const total = await count();
  const wanted = Math.max(0, Math.min(limit, total - offset));
  const after = Math.max(0, total - offset - limit);
  const data =
    after < offset
      ? (await read(!isAscending, after, wanted)).reverse()
      : await read(isAscending, offset, limit);
  return { data, total, limit, offset };
}
