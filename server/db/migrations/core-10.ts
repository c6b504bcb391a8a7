import { CompiledQuery } from "kysely";
import type { Statement } from "./schema.ts";

/** Only SQLite has these, and all that they hold can be made again from `users`. */
export const SEARCH_TABLES: string[] = [
  "auth_unindexed_users",
  ...["", "_config", "_data", "_docsize", "_idx"].map((part) => `auth_user_trigrams${part}`),
];

const note = (row: string): string =>
  `begin insert into auth_unindexed_users values (${row}.id) on conflict do nothing; end`;

/** A write only notes the user's id, so that neither an import nor this upgrade waits for the index. */
export const userSearch: Statement[] = [
  `create virtual table auth_user_trigrams using fts5(
    search_text, tokenize = 'trigram case_sensitive 1', detail = none, content = '', contentless_delete = 1
  )`,
  "create table auth_unindexed_users (id integer primary key)",
  "insert into auth_unindexed_users select id from users order by id",
  `create trigger auth_user_added after insert on users ${note("new")}`,
  `create trigger auth_user_deleted after delete on users ${note("old")}`,
  `create trigger auth_user_renamed after update of search_text on users
    when new.search_text != old.search_text ${note("new")}`,
].map((text) => ({ isForSqlite: true, build: () => ({ compile: () => CompiledQuery.raw(text) }) }));
