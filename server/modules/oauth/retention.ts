import { DAY, HOUR, type Retention, sql } from "../../index.ts";
import { GRANT_KIND } from "./grants/grants.ts";

const NEVER_USED = sql<boolean>`source <> 'admin' and last_used_at is null`;
const HOLDS_NO_GRANT = sql<boolean>`source <> 'admin' and not exists (
  select 1 from sessions where kind = ${GRANT_KIND} and holder = auth_oauth_clients.client_id
)`;

// biome-ignore format: a table
export const RETENTION: Retention[] = [
  // Past their end, so that a second use is still recognised, and a late poll is told why it fails.
  { table: "auth_oauth_codes", key: "code_hash", time: "expires_at", keepMs: HOUR },
  { table: "auth_oauth_devices", key: "code_hash", time: "expires_at", keepMs: HOUR },
  { table: "auth_oauth_clients", key: "id", time: "created_at", keepMs: DAY, only: NEVER_USED },
  { table: "auth_oauth_clients", key: "id", time: "last_used_at", keepMs: 90 * DAY, only: HOLDS_NO_GRANT },
];
