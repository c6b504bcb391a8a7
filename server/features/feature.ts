import type { AnyTRPCRouter } from "@trpc/server";
import type { Call } from "../auth/call.ts";
import type { Statement } from "../db/migrations/schema.ts";
import type { Model } from "../db/records/models.ts";

export interface Feature<Router extends AnyTRPCRouter = AnyTRPCRouter> {
  router: Router;
  /** Oldest first. Append to them; never edit one that has run somewhere. */
  migrations: Statement[][];
  /** Those of its procedures that answer without a token. A test fails on any other that does. */
  publicProcedures?: string[];
  /**
   * The paths of its pages, such as `/blog/posts/:slug`. Any other is answered with a 404. Left
   * out, it is every path under the feature's name.
   */
  pages?: string[];
  /** Lets other features relate to its table. */
  model?: Model;
  /** A public server that has a sample only by default says so at start. */
  isSample?: boolean;
  /** Writes the demo's sample data. */
  seedDemo?: (call: Call) => Promise<void>;
}
