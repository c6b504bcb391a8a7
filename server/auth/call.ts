import type { ZodType } from "zod";
import type { ProofOfPresence } from "../../shared/confirmation.ts";
import type { WayIn } from "../../shared/ways-in.ts";
import type { Config } from "../config.ts";
import { atomically } from "../db/rows.ts";
import type { Db, SessionsTable } from "../db/tables.ts";
import type { Clock } from "../runtime/clock.ts";
import type { Logger } from "../runtime/logger.ts";
import type { Claims } from "../verify/claims.ts";
import type { Follower } from "../verify/follower.ts";
import type { TokenChecker } from "../verify/token-checker.ts";
import type { Hooks } from "./hooks.ts";
import type { KeyFamily } from "./keys/family.ts";
import type { KeyRing } from "./keys/key-ring.ts";
import type { Hasher, Verdict } from "./passwords/hasher.ts";
import type { Secrets } from "./secrets/secrets.ts";
import { type Revocations, recordRevocations } from "./sessions/revocations.ts";

/** The long-lived parts of one process. Only what wires them together takes them all. */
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
  plugs: Plugs;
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

/** What the modules have plugged into the core. `Module` says what each part is for. */
export interface Plugs {
  /** Of modules that are off too, since what they stored opens accounts once they are on again. */
  waysIn: (WayInKind & { isOn: boolean })[];
  bearers: BearerKind[];
  onSessionsEnded: ((tx: Transaction, sessions: SessionsTable[]) => Promise<void>)[];
  beforeUserDeleted: ((tx: Transaction, userId: number) => Promise<void>)[];
  transfers: Transfer[];
  keyFamilies: KeyFamily[];
  /** `db` is the connection that only polls. */
  follow: ((parts: Pick<Services, "config" | "db" | "clock" | "secrets">) => Promise<void>)[];
  feed: ((services: Services) => object)[];
  /** Every type of event, the core's included. */
  events: string[];
}

/** A kind of thing that a module keeps, and that opens an account. */
export interface WayInKind {
  /** Its text in the catalogues is `ways.KIND`. */
  kind: string;
  /** A `method` goes through the gate, and a `factor` needs no second step there. A `key` skips it. */
  is: "method" | "factor" | "key";
  /** Makes `kind` a word of SIGN_IN_METHODS, which then turns the module on. */
  choice?: "default" | "optional";
  list(call: Call, userId: number): Promise<Omit<WayIn, "kind" | "is_removable">[]>;
  /** The account is locked. */
  remove?(tx: Transaction, userId: number, id: number): Promise<void>;
  /** False if the proof is not of this kind. It throws if it is, and is wrong. */
  confirm?(call: SignedInCall<keyof Services>, proof: ProofOfPresence): Promise<boolean>;
}

/** A module's token that stands wherever an access token does. `PrefixedTokens` has its format. */
export interface BearerKind {
  /** Two to eight lower-case letters, and `_`. */
  prefix: string;
  /** Called on every request, so it must answer from memory. It throws to refuse. */
  identify(services: Services, token: string): Promise<Identity>;
}

/** A module's part in `users export` and `users import`. */
export interface Transfer {
  /** Its field in a user's line. */
  key: string;
  schema: ZodType;
  export(db: Db, userIds: number[]): Promise<Map<number, unknown>>;
  /** Why `import` would refuse this under these settings. A link from another system is then left out. */
  objection?(config: Config, data: unknown): string | undefined;
  /** `data` has been through `schema`. */
  import(tx: Transaction, userId: number, data: unknown): Promise<void>;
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
  /** For a credential that is no JWT, and so may outlast `claims.exp`: when it expires, if ever. */
  endsAt?: number;
}

export function isAdmin(user: Pick<Identity, "roles"> | undefined): boolean {
  return user?.roles.includes("admin") ?? false;
}

/** What a rule that writes always needs: the settings, and what a transaction stores and revokes with. */
type Basics = "config" | "db" | "clock" | "secrets" | "revocations" | "plugs";
/** What it takes to check a password under the throttle, or to hash a new one. */
export type Hashing = "hasher" | "passwordRule" | "patienceMs" | "log";
/** What it takes to hand out tokens. */
export type Granting = "hooks" | "keys" | "follower" | "log";

/** Who is calling. A command has no address and no user. */
export interface Caller {
  address?: string;
  userAgent?: string;
  acceptLanguage?: string;
  user?: Named;
}

/** What a rule takes. It names each further service that it needs, and can reach no other. */
export type Call<Needs extends keyof Services = never> = Pick<Services, Basics | Needs> & Caller;

export type SignedInCall<Needs extends keyof Services = never> = Call<Needs> & { user: Identity };

interface InTransaction {
  /** Filled by `endSessions`. */
  endedSessions: number[];
}

/** A call whose `db` is a transaction. */
export type Transaction<Needs extends keyof Services = never> = Call<Needs> & InTransaction;

/** The sessions that `work` ends are revoked in the same commit, and in this process before it returns. */
export async function transaction<Given extends Call, Result>(
  call: Given,
  work: (tx: Given & InTransaction) => Promise<Result>,
): Promise<Result> {
  if (call.db.isTransaction)
    throw new Error("A nested transaction would revoke before the commit.");
  const { result, endedSessions } = await atomically(call, async (inTransaction) => {
    const tx = { ...inTransaction, endedSessions: [] as number[] };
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
