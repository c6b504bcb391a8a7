import { sql } from "kysely";
import type { Db } from "../db/tables.ts";

/** Makes the database `name` with the tables and rows of `template`, which nobody may have open. */
export type Copier = (db: Db, template: string, name: string) => Promise<void>;

type Row = Record<string, string>;
const run = async (db: Db, statement: string) => (await sql.raw<Row>(statement).execute(db)).rows;

export const copyOnPostgres: Copier = async (db, template, name) => {
  await run(db, `create database ${name} template ${template} strategy file_copy`);
};

/** It has no templates, but making each table in its final form is quicker than migrating. */
export const copyOnMariaDb: Copier = async (db, template, name) => {
  await run(db, `create database ${name}`);
  await run(db, `use ${name}`);
  await run(db, "set foreign_key_checks = 0");
  for (const row of await run(db, `show tables from ${template}`)) {
    const table = `\`${Object.values(row)[0]}\``;
    const [definition] = await run(db, `show create table ${template}.${table}`);
    await run(db, definition?.["Create Table"] ?? "");
    await run(db, `insert into ${table} select * from ${template}.${table}`);
  }
};
