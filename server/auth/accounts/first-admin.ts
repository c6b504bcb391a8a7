import type { FirstAdmin } from "../../../shared/sign-in.ts";
import { takeLock } from "../../db/rows.ts";
import { MINUTE } from "../../runtime/clock.ts";
import { type Call, type Granting, type Hashing, now } from "../call.ts";
import { spentLink } from "../recovery/links.ts";
import { hashToken, randomToken } from "../secrets/random-tokens.ts";
import type { IssuedGrant } from "../sessions/grant.ts";
import { prepareAccount } from "./create.ts";
import { addAndSignIn, byPasswordOrLink } from "./register.ts";
import { hasAccounts, hasEnabledAdmin } from "./store.ts";

const LINK_LIFETIME_MS = 30 * MINUTE;

/** A one-use link that creates the first admin, or undefined once there is one. */
export async function createSetupLink(call: Call): Promise<string | undefined> {
  if (await hasEnabledAdmin(call.db)) return undefined;
  const token = randomToken();
  await call.db
    .insertInto("setup_links")
    .values({ token_hash: hashToken(token), expires_at: now(call, LINK_LIFETIME_MS) })
    .execute();
  return `${call.config.publicUrl}/setup#token=${token}`;
}

export async function createFirstAdmin(
  call: Call<Hashing | Granting>,
  input: FirstAdmin,
): Promise<IssuedGrant> {
  // Once before hashing, so that a stranger cannot spend the server's time, and once under the lock.
  await requireOpenLink(call, input.token);
  const fields = await prepareAccount(call, { ...input, metadata: {}, roles: ["admin"] });
  return addAndSignIn(call, fields, byPasswordOrLink(call, input.password), {
    first: async (tx) => {
      await takeLock(tx.db, "admins");
      await requireOpenLink(tx, input.token);
      await tx.db.deleteFrom("setup_links").execute();
    },
  });
}

/** A server that has users and offers no link, as a library may for ever, is not waiting. */
export async function isSetupWaiting(call: Call): Promise<boolean> {
  if (await hasEnabledAdmin(call.db)) return false;
  return (
    !(await hasAccounts(call.db)) || Boolean(await openLinks(call).limit(1).executeTakeFirst())
  );
}

export async function isSetupLink(call: Call, token: string): Promise<boolean> {
  const link = await openLinks(call).where("token_hash", "=", hashToken(token)).executeTakeFirst();
  return link !== undefined && !(await hasEnabledAdmin(call.db));
}

async function requireOpenLink(call: Call, token: string): Promise<void> {
  if (!(await isSetupLink(call, token))) throw spentLink();
}

function openLinks(call: Call) {
  return call.db.selectFrom("setup_links").select("token_hash").where("expires_at", ">", now(call));
}
