import { z } from "zod";
import { id, text } from "./fields.ts";

/** A link to another model, by its table's name: features do not import each other. */
export interface Relation<Kind extends "parent" | "children" = "parent" | "children"> {
  kind: Kind;
  table: string;
  /** The foreign key, which is in the child's table. */
  key: string;
}

export type Relations = Record<string, Relation>;

export function belongsTo(table: string, key: string): Relation<"parent"> {
  return { kind: "parent", table, key };
}

export function hasMany(table: string, key: string): Relation<"children"> {
  return { kind: "children", table, key };
}

export const include: z.ZodOptional<z.ZodString> = text(255)
  .describe("Relations to load, separated by commas. A dot nests them, as in articles.notes")
  .optional();

/** Open here, because it has been through its own model's output schema already. */
const includedRow = z.looseObject({ id });
export type IncludedRow = z.output<typeof includedRow>;

const asParent = includedRow.nullable().optional();
const asChildren = z.array(includedRow).optional();

type IncludedShape<All extends Relations> = {
  [Name in keyof All]: All[Name]["kind"] extends "parent" ? typeof asParent : typeof asChildren;
};

/** The fields that `?include=` can add to a row, to be spread into its output schema. */
export function includedBy<All extends Relations>(relations: All): IncludedShape<All> {
  const fields = Object.entries(relations).map(([name, { kind }]) => [
    name,
    kind === "parent" ? asParent : asChildren,
  ]);
  return Object.fromEntries(fields);
}
