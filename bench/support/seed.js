import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import { indexUsers } from "../../dist/server/auth/accounts/search.js";
import { accountsById } from "../../dist/server/auth/accounts/store.js";
import { tallyActivity } from "../../dist/server/auth/overview/activity.js";
import { issueGrant } from "../../dist/server/auth/sessions/grant.js";
import { recordRevocations } from "../../dist/server/auth/sessions/revocations.js";
import { allModules, CAPABILITIES, compose } from "../../dist/server/composition.js";
import { loadConfig } from "../../dist/server/config.js";
import { inBatches } from "../../dist/server/db/rows.js";
import { openInstallation } from "../../dist/server/installation.js";
import { createLogger } from "../../dist/server/runtime/logger.js";
import { scratchFolder } from "./processes.js";

export const PASSWORD = "correct horse battery";
export const TASKS_EACH = 20;
export const PROXIED_APP = "https://wiki.example";

/** Nobody signs in through the provider or by mail, so nothing leaves the machine. */
export const EVERY_MODULE = {
  RATE_LIMIT: "off",
  // Fixed, so that the tokens made here have the server's issuer.
  PUBLIC_URL: "http://localhost:8080",
  SIGN_IN_METHODS: "password,passkey,mail",
  PROVIDER_GITHUB_CLIENT_ID: "unused",
  PROVIDER_GITHUB_CLIENT_SECRET: "unused",
  PROXY_APPS: PROXIED_APP,
  API_KEYS: "all",
  ORGANIZATIONS: "true",
};

/**
 * An installation with this many users, each with a session, written straight into SQLite. User 1 is
 * an admin, and the first users own twenty tasks each. `grantsFor` users get real tokens.
 * The audit entries are spread over the last 30 days, and totalled as a running server would have.
 */
export async function seed({
  users,
  tasks = TASKS_EACH,
  auditEntries = 0,
  revocations = 0,
  grantsFor = [],
  settings = {},
}) {
  const env = { ...EVERY_MODULE, DATA_DIR: scratchFolder(), ...settings };
  const config = loadConfig(env, { modules: allModules() });
  const { migrations, enabled } = compose(config).modules;
  const off = CAPABILITIES.find(([name]) => !enabled.some(([other]) => other === name));
  if (off) throw new Error(`The module ${off[0]} is off. Add its settings to EVERY_MODULE.`);
  const { services, close } = await openInstallation(config, {
    migrations,
    log: await createLogger("silent"),
  });
  const { db } = services;
  const [hash, now] = [await services.hasher.hash(PASSWORD), Date.now()];

  await sql`${numbersTo(users)} insert into users (id, username, username_key, email, email_key, email_verified, ownership, roles, is_admin,
      disabled, totp_enabled, password_hash, password_version, sort_text, search_text, created_at)
    select n, 'user' || n, 'user' || n, n || '@example.com', n || '@example.com', 1, 'settled', iif(n = 1, 'admin user', 'user'), n = 1,
      0, 0, ${hash}, 0, '', 'user' || n || char(10) || n || '@example.com', ${now} from numbers`.execute(
    db,
  );
  await sql`insert into usernames (username_key) select username_key from users`.execute(db);
  await sql`insert into sessions (id, user_id, counter, last_used_at, repeats, search_text, created_at, expires_at)
    select abs(random() >> 11), id, 0, ${now}, 0, '', ${now}, ${now + 86_400_000} from users`.execute(
    db,
  );
  await sql`${numbersTo(tasks)} insert into tasks (user_id, title, description, done, sort_text, search_text, created_at, updated_at)
    select 1 + n % ${Math.ceil(tasks / TASKS_EACH)}, 'Task ' || n, '', 0, 'task ' || n, 'task ' || n, ${now}, ${now} from numbers`.execute(
    db,
  );
  if (auditEntries > 0) await seedAudit(services, auditEntries, users);
  const ended = Array.from({ length: revocations }, () => Math.floor(Math.random() * 2 ** 53));
  await db.transaction().execute((tx) => recordRevocations(tx, ended, now));

  const indexingFrom = performance.now();
  await indexUsers(services, undefined, 0);
  const indexSeconds = (performance.now() - indexingFrom) / 1000;

  await services.keys.maintain();
  const grants = [];
  // Many at once, so that both cores sign.
  for (const ids of inBatches(grantsFor)) {
    const accounts = await accountsById(db, ids);
    const sessions = db.selectFrom("sessions").selectAll().where("user_id", "in", ids);
    const granting = (await sessions.orderBy("user_id").execute()).map((session) =>
      issueGrant(services, { session, account: accounts.get(session.user_id) }, {}),
    );
    for (const { token, refresh_token, user } of await Promise.all(granting))
      grants.push({ token, refresh_token, user: { id: user.id, username: user.username } });
  }
  await close();
  return { env, grants, indexSeconds };
}

function numbersTo(last) {
  return sql`with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < ${last})`;
}

async function seedAudit(services, entries, users) {
  const [now, gapMs] = [Date.now(), (30 * 86_400_000) / entries];
  await sql`${numbersTo(entries)}
    insert into audit_log (event, user_id, username, search_text, created_at)
    select case n % 10 when 0 then 'user_created' when 1 then 'sign_in_failed' else 'signed_in' end,
      1 + n % ${users}, 'user' || (1 + n % ${users}), 'user' || (1 + n % ${users}), cast(${now} - (${entries} - n) * ${gapMs} as integer)
    from numbers`.execute(services.db);
  await tallyActivity(services);
}

export const SHARED_SECRET = randomUUID();
export const range = (count, make = (n) => n) =>
  Array.from({ length: count }, (_, index) => make(index + 1));
