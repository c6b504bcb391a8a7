import type { SelectQueryBuilder } from "kysely";
import type { z } from "zod";
import { fieldError, GatehouseError } from "../../../shared/errors.ts";
import type { Relations } from "../../../shared/relations.ts";
import { type AnyRow, untyped } from "../rows.ts";
import type { Store } from "./records.ts";

/** What other features need to know of a table in order to relate to it. */
export interface Model {
  table: string;
  noun: string;
  /** Who may see one of its rows by way of a relation. Keep it in step with the router. */
  readers: "owner" | "organization" | "signed-in" | "anyone";
  output: z.ZodType<{ id: number }>;
  relations: Relations;
}

/** Every model by its table. One that FEATURES leaves out keeps its rows, but nobody reads them. */
export type Models = ReadonlyMap<string, Model & { isEnabled: boolean }>;

export interface ModelCall extends Store {
  models: Models;
  user?: { id: number; claims?: Readonly<Record<string, unknown>> };
}

export type SignedInModelCall = Required<ModelCall>;

export type OrganizationModelCall = SignedInModelCall & { organization: { id: number } };

export type ReadableRows = SelectQueryBuilder<Record<string, AnyRow>, string, object>;

/** The rows of a table that the caller may read, or undefined if they may read none. */
export function readableRows(
  { db, models, user }: ModelCall,
  table: string,
): ReadableRows | undefined {
  const model = models.get(table);
  if (!model?.isEnabled) return undefined;
  const rows = untyped(db).selectFrom(table);
  if (model.readers === "anyone") return rows;
  if (!user) return undefined;
  if (model.readers === "organization") {
    const id = user.claims?.org_id;
    return id ? rows.where("organization_id", "=", id) : undefined;
  }
  return model.readers === "owner" ? rows.where("user_id", "=", user.id) : rows;
}

/** A foreign key in the input must name a row that the caller may read. */
export async function requireParents(
  call: ModelCall,
  { relations }: Model,
  input: AnyRow,
): Promise<void> {
  for (const { kind, table, key } of Object.values(relations)) {
    if (kind !== "parent" || input[key] === undefined) continue;
    const parent = await readableRows(call, table)
      ?.select("id")
      .where("id", "=", input[key])
      .executeTakeFirst();
    if (!parent)
      throw fieldError("not_found", key, `No such ${call.models.get(table)?.noun ?? "record"}.`);
  }
}

/**
 * Call it with the row locked. The foreign keys themselves cascade, so that deleting an account
 * takes all that hangs from its rows.
 */
export async function requireNoChildren(
  { db, models }: ModelCall,
  parent: Model,
  id: number,
): Promise<void> {
  for (const child of models.values()) {
    for (const { kind, table, key } of Object.values(child.relations)) {
      if (kind !== "parent" || table !== parent.table) continue;
      const children = untyped(db).selectFrom(child.table).select("id").where(key, "=", id);
      if (!(await children.limit(1).executeTakeFirst())) continue;
      const message = `This ${parent.noun} still has ${child.table.replaceAll("_", " ")}. Delete or move them first.`;
      throw new GatehouseError("conflict", { message });
    }
  }
}
