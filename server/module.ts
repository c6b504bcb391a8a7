import type { AnyTRPCRouter } from "@trpc/server";
import type { Command } from "commander";
import type { GatehouseEvent } from "../shared/events.ts";
import type { ModuleExporter } from "./auth/accounts/export.ts";
import type { BearerKind, Identity, Plugs, Services, Transfer, WayInKind } from "./auth/call.ts";
import type { KeyFamily } from "./auth/keys/family.ts";
import type { Courier } from "./auth/outbox/outbox.ts";
import type { SealedColumn } from "./auth/secrets/reseal.ts";
import type { Config, Configurable } from "./config.ts";
import type { Migrations, Statement } from "./db/migrations/schema.ts";
import type { Model, Models } from "./db/records/models.ts";
import type { Db } from "./db/tables.ts";
import type { PlainRoute } from "./trpc/plain-route.ts";
import type { ProxyCheck } from "./trpc/proxy-check.ts";

/** A capability that the core does not know. docs/modules.md shows how to write one. */
export interface Module<Router extends AnyTRPCRouter | undefined = AnyTRPCRouter | undefined>
  extends Configurable {
  /** A module that is off has no routes, pages or jobs. Its tables are kept current. */
  isOn?(config: Config): boolean;
  /** For `GET /site`, which anyone can read: what its pages need to know of the settings. */
  describe?(config: Config): Record<string, unknown>;
  /** Served under the module's name, and over REST wherever a procedure has `meta.rest`. */
  router?: Router;
  /** For protocols that are no JSON API. */
  routes?: PlainRoute[];
  /** For what a reverse proxy asks before each request. */
  proxyChecks?: ProxyCheck[];
  /** Oldest first. Append to them; never edit one that has run somewhere. */
  migrations?: Statement[][];
  /** Those of its procedures that are meant to answer without a token, for tests to hold it to. */
  publicProcedures?: string[];
  /**
   * The paths of its pages, such as `/blog/posts/:slug`. Any other is answered with a 404. Left
   * out, it is every path under the module's name.
   */
  pages?: string[];
  /** Lets other modules relate to its table. */
  model?: Model;
  /**
   * What it stores about a user, for the download of their data. Left out, it is the rows of its
   * tables that reference the user and are deleted with them, less any column named like a secret.
   */
  exportUser?(db: Db, userId: number): Promise<unknown>;
  /** Its part in `users export` and `users import`. */
  transfer?: Transfer;
  /** Something that it keeps, and that opens an account. */
  wayIn?: WayInKind;
  /** A bearer token of its own, known by its prefix. */
  bearer?: BearerKind;
  /** Called in the transaction that ends them, while their rows are still there. */
  onSessionsEnded?: Plugs["onSessionsEnded"][number];
  /** Called in the deletion's transaction, which it may refuse. */
  beforeUserDeleted?: Plugs["beforeUserDeleted"][number];
  /** The types of event that it writes to the audit log, each with its wording. */
  events?: Record<string, string>;
  /** Called after the commit, at least once. If it throws, it is called again later. */
  onEvent?(event: GatehouseEvent, services: Services): unknown;
  /** Every node runs each of them, with this pause between the end of one run and the next. */
  jobs?: Job[];
  /** They deliver what it puts in the outbox. */
  couriers?(services: Services): Courier[];
  /** Its columns that `secrets.seal` made, so that a new APP_SECRET reaches them. */
  sealed?: SealedColumn[];
  /** Its signing keys, for `gatehouse keys` and `doctor`. Only Gatehouse's own modules can have any. */
  keyFamilies?: KeyFamily[];
  /** Brings what it keeps in memory up to date, after each reading of the revocations. */
  follow?: Plugs["follow"][number];
  /** Further fields of the revocation feed, from memory. Anyone can read them. */
  feed?: Plugs["feed"][number];
  /** For `gatehouse doctor`, whether or not it is on. A fault stops the start too. */
  check?(config: Config): Finding[];
  /** Adds to the `gatehouse` command. Only Gatehouse's own modules can. */
  commands?(program: Command, terminal: Terminal): void;
  /** A public server that has a sample only by default says so at start. */
  isSample?: boolean;
  /** Writes the demo's sample data. `account` makes the account of that name, or finds it. */
  seedDemo?(services: Services, account: (username: string) => Promise<DemoUser>): Promise<void>;
}

export interface Job {
  /** For the log, where it follows "Cannot". */
  name: string;
  pauseMs: number;
  run(services: Services, signal: AbortSignal): Promise<unknown>;
}

export interface Finding {
  level: "ok" | "warning" | "fault";
  /** Unless all is well, it names the remedy. It never holds a secret. */
  message: string;
}

/** What a module's commands work with. */
export interface Terminal {
  withServices(work: (services: Services) => Promise<void>): Promise<void>;
  printTable(columns: string[], rows: Record<string, unknown>[]): void;
  /** Users' text, made safe for a terminal. */
  printable(value: unknown): string;
}

export type DemoUser = Pick<Identity, "id" | "username" | "roles">;

export type NamedModule = [name: string, module: Module];

/** The modules of one installation, as the core sees them. */
export interface ModuleSet {
  enabled: NamedModule[];
  /** Those that are off as well. */
  present: NamedModule[];
  /** The names of those among `enabled` that are an app's own, or samples. */
  features: string[];
  plugs: Plugs;
  /** The core's first. Those of a disabled module too, whose tables are kept, and kept current. */
  migrations: Migrations[];
  models: Models;
  exportUser: ModuleExporter;
}
