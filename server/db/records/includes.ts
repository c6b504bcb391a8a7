import { sql } from "kysely";
import { fieldError, type GatehouseError } from "../../../shared/errors.ts";
import type { Relation } from "../../../shared/relations.ts";
import { type AnyRow, untyped } from "../rows.ts";
import { type Model, type ModelCall, type ReadableRows, readableRows } from "./models.ts";

const MAX_DEPTH = 3;
/** The newest ones. The nested route pages through all of them. */
const CHILDREN_PER_ROW = 20;
const MAX_INCLUDED_ROWS = 5000;

/** The relations to load for one model, each with those to load under it. */
type Plan = Map<string, { relation: Relation; model: Model; below: Plan }>;

/** Adds the relations that `include` names to `rows`, with one query for each, however many rows. */
export async function addIncludes(
  call: ModelCall,
  model: Model,
  rows: AnyRow[],
  include = "",
): Promise<void> {
  await load(call, makePlan(call, model, include), rows, { rowsLeft: MAX_INCLUDED_ROWS });
}

function makePlan({ models }: ModelCall, root: Model, include: string): Plan {
  const plan: Plan = new Map();
  for (const path of include.match(/[^\s,]+/g) ?? []) {
    const names = path.split(".");
    if (names.length > MAX_DEPTH) throw refusal(`Includes nest at most ${MAX_DEPTH} deep.`);
    let [level, from] = [plan, root];
    for (const name of names) {
      const relation = Object.hasOwn(from.relations, name) ? from.relations[name] : undefined;
      const model = relation && models.get(relation.table);
      if (!relation || !model) {
        throw refusal(
          `The relations of ${from.table} are: ${Object.keys(from.relations).join(", ") || "none"}.`,
        );
      }
      const step = level.get(name) ?? { relation, model, below: new Map() };
      level.set(name, step);
      [level, from] = [step.below, model];
    }
  }
  return plan;
}

async function load(
  call: ModelCall,
  plan: Plan,
  rows: AnyRow[],
  budget: { rowsLeft: number },
): Promise<void> {
  for (const [name, { relation, model, below }] of plan) {
    const isParent = relation.kind === "parent";
    const [ownKey, theirKey] = isParent ? [relation.key, "id"] : ["id", relation.key];
    const keys = [...new Set(rows.map((row) => row[ownKey]))];
    const readable =
      keys.length > 0 ? readableRows(call, relation.table)?.where(theirKey, "in", keys) : undefined;
    const found = readable
      ? await (isParent ? readable : newestOfEach(call, readable, relation)).selectAll().execute()
      : [];

    const byKey = new Map<unknown, AnyRow[]>();
    for (const row of found) byKey.set(row[theirKey], [...(byKey.get(row[theirKey]) ?? []), row]);

    const included = rows.flatMap((row) => {
      const related = byKey.get(row[ownKey]) ?? [];
      // A parent counts each time that it appears, since it is sent each time.
      budget.rowsLeft -= related.length;
      if (budget.rowsLeft < 0)
        throw refusal(`This would include over ${MAX_INCLUDED_ROWS} rows. Lower the limit.`);
      const shown = related.map((each) => model.output.parse(each));
      row[name] = isParent ? (shown[0] ?? null) : shown;
      return shown;
    });
    await load(call, below, included, budget);
  }
}

function newestOfEach(
  { db }: ModelCall,
  children: ReadableRows,
  { table, key }: Relation,
): ReadableRows {
  const place = sql<number>`row_number() over (partition by ${sql.ref(key)} order by id desc)`;
  const ranked = children.select(["id", place.as("place")]).as("ranked");
  const newest = untyped(db).selectFrom(ranked).select("id").where("place", "<=", CHILDREN_PER_ROW);
  // One more than may be sent is enough to tell that there are too many.
  return untyped(db)
    .selectFrom(table)
    .where("id", "in", newest)
    .orderBy("id", "desc")
    .limit(MAX_INCLUDED_ROWS + 1);
}

function refusal(message: string): GatehouseError {
  return fieldError("invalid_input", "include", message);
}
