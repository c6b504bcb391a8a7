import type { Config } from "../config.ts";
import { atomically } from "../db/rows.ts";
import type { Db } from "../db/tables.ts";
import type { Clock } from "../runtime/clock.ts";
import type { Logger } from "../runtime/logger.ts";
import type { Claims } from "../verify/claims.ts";
import type { Follower } from "../verify/follower.ts";
import type { TokenChecker } from "../verify/token-checker.ts";
import type { Hooks } from "./hooks.ts";
import type { KeyRing } from "./keys/key-ring.ts";
import type { Hasher, Verdict } from "./passwords/hasher.ts";
import type { Secrets } from "./secrets/secrets.ts";
import { type Revocations, recordRevocations } from "./sessions/revocations.ts";

/** The long-lived parts of one process. */
export interface Services {
  config: Config;
  db: Db;
  clock: Clock;
  log: Logger;
  installationId: string;
  /** How long a request waits behind others, for a hash or for the throttle, before it is refused. */
  patienceMs: number;
  secrets: Secrets;
  hasher: Hasher;
  passwordRule: PasswordRule;
  hooks: Hooks;
  keys: KeyRing;
  revocations: Revocations;
  /** Keeps `keys` and `revocations` in step with the database. */
  follower: Follower;
  tokens: TokenChecker;
  /** Sign-ins so far, by outcome. */
  signInCounts: Record<string, number>;
}

/** What a password must be. The demo hands in a rule of its own at start. */
export interface PasswordRule {
  /** Runs before the name that someone signs in with is looked up. */
  beforeSignIn?(call: Call, name: string): Promise<void>;
  verify(hasher: Hasher, stored: string | null | undefined, password: string): Promise<Verdict>;
  /** Why a new password of the right length is too easy to guess, if it is. */
  objection(password: string, ownNames: (string | null | undefined)[]): Promise<string | undefined>;
}

export interface Named {
  id: number;
  username: string;
}

/** The holder of a valid access token. */
export interface Identity extends Named {
  sessionId: number;
  roles: readonly string[];
  /** All that the token says, with what TOKEN_CLAIMS and the claims hook added. */
  claims: Readonly<Claims>;
}

export function isAdmin(user: Pick<Identity, "roles"> | undefined): boolean {
  return user?.roles.includes("admin") ?? false;
}

/** The services, and who is using them. The command line has no address and no user. */
export interface Call extends Services {
  address?: string;
  userAgent?: string;
  user?: Named;
}

export interface SignedInCall extends Call {
  user: Identity;
}

/** A call whose `db` is a transaction. */
export interface Transaction extends Call {
  /** Filled by `endSessions`. */
  endedSessions: number[];
}

/** The sessions that `work` ends are revoked in the same commit, and in this process before it returns. */
export async function transaction<Result>(
  call: Call,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  if (call.db.isTransaction)
    throw new Error("A nested transaction would revoke before the commit.");
  const { result, endedSessions } = await atomically(call, async (inTransaction) => {
    const tx: Transaction = { ...inTransaction, endedSessions: [] };
    const result = await work(tx);
    // Last of all, since every other sign-out waits for this lock.
    if (tx.endedSessions.length > 0) await recordRevocations(tx.db, tx.endedSessions, tx.clock());
    return { result, endedSessions: tx.endedSessions };
  });
  call.revocations.list.add(endedSessions);
  return result;
}

/** Now, or that many milliseconds from now. */
export function now({ clock }: { clock: Clock }, offsetMs = 0): Date {
  return new Date(clock() + offsetMs);
}
