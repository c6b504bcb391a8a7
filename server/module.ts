import type { AnyTRPCRouter } from "@trpc/server";
import type { GatehouseEvent } from "../shared/events.ts";
import type { ModuleExporter } from "./auth/accounts/export.ts";
import type { Identity, Services } from "./auth/call.ts";
import type { Migrations, Statement } from "./db/migrations/schema.ts";
import type { Model, Models } from "./db/records/models.ts";
import type { Db } from "./db/tables.ts";

/** A capability that the core does not know. docs/modules.md shows how to write one. */
export interface Module<Router extends AnyTRPCRouter | undefined = AnyTRPCRouter | undefined> {
  /** Served under the module's name, and over REST wherever a procedure has `meta.rest`. */
  router?: Router;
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
  /** Called after the commit, at least once. If it throws, it is called again later. */
  onEvent?(event: GatehouseEvent, services: Services): unknown;
  /** Every node runs each of them, with this pause between the end of one run and the next. */
  jobs?: Job[];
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

export type DemoUser = Pick<Identity, "id" | "username" | "roles">;

export type NamedModule = [name: string, module: Module];

/** The modules of one installation, as the core sees them. */
export interface ModuleSet {
  enabled: NamedModule[];
  /** The core's first. Those of a disabled module too, whose tables are kept, and kept current. */
  migrations: Migrations[];
  models: Models;
  exportUser: ModuleExporter;
}
