import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { getAccount } from "../../dist/server/auth/accounts/store.js";
import { tallyActivity } from "../../dist/server/auth/overview/activity.js";
import { issueGrant } from "../../dist/server/auth/sessions/grant.js";
import { recordRevocations } from "../../dist/server/auth/sessions/revocations.js";
import { allModules, compose } from "../../dist/server/composition.js";
import { loadConfig } from "../../dist/server/config.js";
import { openInstallation } from "../../dist/server/installation.js";
import { createLogger } from "../../dist/server/runtime/logger.js";
import { scratchFolder } from "./processes.js";

export const PASSWORD = "correct horse battery";
export const TASKS_EACH = 20;

/**
 * An installation with this many users, sessions and tasks, written straight into SQLite. User 1 is
 * an admin, and the first twentieth of the users own the tasks. `grantsFor` users get real tokens.
 * The audit entries are spread over the last 30 days, and totalled as a running server would have.
 */
export async function seed({
  users,
  auditEntries = 0,
  revocations = 0,
  grantsFor = [],
  settings = {},
}) {
  // PUBLIC_URL is fixed only so that the tokens made here have the server's issuer.
  const env = {
    DATA_DIR: scratchFolder(),
    RATE_LIMIT: "off",
    PUBLIC_URL: "http://localhost:8080",
    ...settings,
  };
  const config = loadConfig(env, { modules: allModules() });
  const { services, close } = await openInstallation(config, {
    migrations: compose(config).modules.migrations,
    log: await createLogger("silent"),
  });
  const { db } = services;
  const [hash, now] = [await services.hasher.hash(PASSWORD), Date.now()];
  const numbers = sql`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${users})`;

  await sql`${numbers} insert into users (id, username, username_key, email, email_key, email_verified, ownership, roles, is_admin,
      disabled, totp_enabled, password_hash, password_version, sort_text, search_text, created_at)
    select n, 'user' || n, 'user' || n, n || '@example.com', n || '@example.com', 1, 'settled', iif(n = 1, 'admin user', 'user'), n = 1,
      0, 0, ${hash}, 0, '', 'user' || n || ' ' || n || '@example.com', ${now} from numbers`.execute(
    db,
  );
  await sql`insert into usernames (username_key) select username_key from users`.execute(db);
  await sql`insert into sessions (id, user_id, counter, last_used_at, repeats, search_text, created_at, expires_at)
    select abs(random() >> 11), id, 0, ${now}, 0, '', ${now}, ${now + 86_400_000} from users`.execute(
    db,
  );
  await sql`${numbers} insert into tasks (user_id, title, description, done, sort_text, search_text, created_at, updated_at)
    select 1 + n % ${Math.ceil(users / TASKS_EACH)}, 'Task ' || n, '', 0, 'task ' || n, 'task ' || n, ${now}, ${now} from numbers`.execute(
    db,
  );
  if (auditEntries > 0) await seedAudit(services, auditEntries, users);
  const ended = Array.from({ length: revocations }, () => Math.floor(Math.random() * 2 ** 53));
  await db.transaction().execute((tx) => recordRevocations(tx, ended, now));

  await services.keys.maintain();
  const grants = [];
  for (const id of grantsFor) {
    const session = await db
      .selectFrom("sessions")
      .selectAll()
      .where("user_id", "=", id)
      .executeTakeFirstOrThrow();
    grants.push(await issueGrant(services, { session, account: await getAccount(db, id) }, {}));
  }
  await close();
  return { env, grants };
}

async function seedAudit(services, entries, users) {
  const [now, gapMs] = [Date.now(), (30 * 86_400_000) / entries];
  await sql`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${entries})
    insert into audit_log (event, user_id, username, search_text, created_at)
    select case n % 10 when 0 then 'user_created' when 1 then 'sign_in_failed' else 'signed_in' end,
      1 + n % ${users}, 'user' || (1 + n % ${users}), '', cast(${now} - (${entries} - n) * ${gapMs} as integer)
    from numbers`.execute(services.db);
  await tallyActivity(services);
}

export const SHARED_SECRET = randomUUID();
export const range = (count, make = (n) => n) =>
  Array.from({ length: count }, (_, index) => make(index + 1));
