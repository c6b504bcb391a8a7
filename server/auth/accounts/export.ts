import { user } from "../../../shared/users.ts";
import type { Db } from "../../db/tables.ts";
import { HOUR } from "../../runtime/clock.ts";
import { now, type SignedInCall } from "../call.ts";
import { countUse, type Limit } from "../throttle.ts";
import { getAccount } from "./store.ts";

/** It reads everything that a user has, in one go. */
const LIMIT: Limit = { failures: 10, windowMs: HOUR, per: ["subject"] };

/** What each module stores about a user, by the module's name. */
export type ModuleExporter = (db: Db, userId: number) => Promise<Record<string, unknown>>;

/** All that is stored about the caller. Each column is named, so that no secret can slip in. */
export async function exportOwnData(
  call: SignedInCall<"patienceMs">,
  exportModules: ModuleExporter,
): Promise<Record<string, unknown>> {
  const { db } = call;
  const { id } = call.user;
  const use = { kind: "export", subject: String(id), network: String(id) };
  await countUse(call, use, [LIMIT], "Too many downloads. Try again later.");

  const entries = await db
    .selectFrom("audit_log")
    .select(["event", "actor_id", "user_id", "address", "detail", "created_at"])
    .where((eb) => eb("user_id", "=", id).or("actor_id", "=", id))
    .orderBy("id")
    .execute();

  return {
    exported_at: now(call),
    user: user.parse(await getAccount(db, id)),
    sessions: await db
      .selectFrom("sessions")
      .select(["kind", "address", "user_agent", "created_at", "last_used_at", "expires_at"])
      .where("user_id", "=", id)
      .orderBy("created_at")
      .execute(),
    networks: await db
      .selectFrom("known_networks")
      .select(["network", "last_used_at"])
      .where("user_id", "=", id)
      .execute(),
    open_links: await db
      .selectFrom("links")
      .select(["purpose", "email", "expires_at"])
      .where("user_id", "=", id)
      .execute(),
    // An admin's IP address is the admin's data, and the detail of another's entry is that person's.
    audit_log: entries.map(({ event, actor_id, user_id, address, detail, created_at }) => ({
      event,
      about: user_id === id ? "you" : "someone else",
      address: (actor_id ?? id) === id ? address : null,
      detail: user_id === id ? detail : null,
      created_at,
    })),
    modules: await exportModules(db, id),
  };
}
