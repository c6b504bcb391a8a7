import { setImmediate as yieldToRequests } from "node:timers/promises";
import type { RolesInUse } from "../../../shared/admin.ts";
import type { Db } from "../../db/tables.ts";

/** An app that gives each customer a role of their own has more than anyone would pick from. */
const MOST_COMBINATIONS = 1000;

/** Steps through the index from one combination of roles to the next, however many users share each. */
export async function findRolesInUse(db: Db): Promise<RolesInUse> {
  const combinations: string[] = [];
  const ordered = db.selectFrom("users").select("roles").orderBy("roles").limit(1);
  const next = () => ordered.where("roles", ">", combinations.at(-1) ?? "").executeTakeFirst();

  let found = await next();
  for (; found && combinations.length < MOST_COMBINATIONS; found = await next()) {
    combinations.push(found.roles);
    await yieldToRequests();
  }
  const roles = new Set(["admin", "user", ...combinations.flatMap((each) => each.split(" "))]);
  return { roles: [...roles].sort(), complete: !found };
}
