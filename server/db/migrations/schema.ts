import { createHash } from "node:crypto";
import { type Compilable, type CreateTableBuilder, sql } from "kysely";
import type { Flavour } from "../drivers/flavour.ts";
import type { Db } from "../tables.ts";

/** One statement of a migration. */
export interface Statement {
  build(db: Db, flavour: Flavour): Compilable;
  /** It is left out on the other databases. */
  isForSqlite?: boolean;
  createsTable?: string;
  /** The columns of that table which name the user whom a row belongs to. */
  ownerColumns?: string[];
}

/** The migrations of one part of the app, oldest first. Append to them; never edit a released one. */
export interface Migrations {
  name: string;
  steps: Statement[][];
}

export interface Column {
  type(flavour: Flavour): string;
  optional?: boolean;
  parent?: { table: string; onDelete: OnDelete };
}

type OnDelete = "cascade" | "no action" | "set null";

export const id: Column = { type: (flavour) => flavour.id };
export const integer: Column = { type: () => "bigint" };
export const float: Column = { type: () => "double precision" };
export const boolean: Column = { type: () => "boolean" };
export const time: Column = { type: (flavour) => flavour.time };
export const text: Column = { type: (flavour) => `${flavour.text} ${flavour.collation}` };

/** Text that can be indexed. */
export function string(maxLength: number): Column {
  return { type: (flavour) => `varchar(${maxLength}) ${flavour.collation}` };
}

export function references(table: string, onDelete: OnDelete = "cascade"): Column {
  return { ...integer, parent: { table, onDelete } };
}

/** A column that may be null. No other may. */
export function optional(column: Column): Column {
  return { ...column, optional: true };
}

/** The columns behind `TextKeys`. */
export const textKeyColumns: Record<string, Column> = { sort_text: string(255), search_text: text };

/** The columns behind `RecordColumns`. Released migrations use this, so it must never change. */
export const recordColumns: Record<string, Column> = {
  id,
  created_at: time,
  updated_at: time,
  ...textKeyColumns,
};

export function createTable(
  table: string,
  columns: Record<string, Column>,
  primaryKey?: string[],
): Statement {
  const build: Statement["build"] = (db, flavour) => {
    let builder: CreateTableBuilder<string, string> = db.schema.createTable(table);
    for (const [name, column] of Object.entries(columns)) {
      builder = builder.addColumn(name, definition(column, flavour));
      if (!column.parent) continue;
      const { table: parent, onDelete } = column.parent;
      // As a table constraint, because MySQL ignores REFERENCES on a column.
      const key = constraintName(table, [name, "parent"]);
      builder = builder.addForeignKeyConstraint(key, [name], parent, ["id"], (constraint) =>
        constraint.onDelete(onDelete),
      );
    }
    return primaryKey
      ? builder.addPrimaryKeyConstraint(constraintName(table, primaryKey), primaryKey)
      : builder;
  };
  const ownerColumns = Object.entries(columns)
    .filter(([, { parent }]) => parent?.table === "users" && parent.onDelete === "cascade")
    .map(([name]) => name);
  return { build, createsTable: table, ownerColumns };
}

/** Adds a column that may be null, as it is in the rows already there. */
export function addColumn(table: string, name: string, column: Omit<Column, "parent">): Statement {
  return {
    build: (db, flavour) =>
      db.schema.alterTable(table).addColumn(name, definition(optional(column), flavour)),
  };
}

export function createIndex(
  table: string,
  columns: string[],
  { unique = false }: { unique?: boolean } = {},
): Statement {
  return {
    build(db) {
      const index = db.schema.createIndex(constraintName(table, columns)).on(table);
      return (unique ? index.unique() : index).columns(columns);
    },
  };
}

function definition(column: Column, flavour: Flavour): ReturnType<typeof sql.raw> {
  return sql.raw(`${column.type(flavour)}${column.optional ? "" : " not null"}`);
}

/** Ends in the last column, for `explainClash`, and fits PostgreSQL's 63 bytes. */
function constraintName(table: string, columns: string[]): string {
  const name = [table, ...columns].join("__");
  if (name.length <= 63) return name;
  return `c${createHash("sha256").update(name).digest("hex").slice(0, 12)}__${columns.at(-1)}`;
}
