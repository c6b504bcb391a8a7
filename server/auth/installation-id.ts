import { randomBytes } from "node:crypto";
import { ConstraintError } from "../db/errors.ts";
import type { Db } from "../db/tables.ts";

/** Eight hex digits that an installation's nodes share. No secret, and no change of settings alters it. */
export async function loadInstallationId(db: Db): Promise<string> {
  const query = db.selectFrom("installation").select("value").where("name", "=", "id");
  const stored = await query.executeTakeFirst();
  if (stored) return stored.value;
  await db
    .insertInto("installation")
    .values({ name: "id", value: randomBytes(4).toString("hex") })
    .execute()
    .catch((error: unknown) => {
      // Another node was first.
      if (!(error instanceof ConstraintError)) throw error;
    });
  return (await query.executeTakeFirstOrThrow()).value;
}
