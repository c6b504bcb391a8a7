import type { ModuleExporter } from "../auth/accounts/export.ts";
import type { Caller, Services } from "../auth/call.ts";
import type { Models } from "../db/records/models.ts";
import type { RequestHeaders } from "../verify/headers.ts";
import type { RateLimit } from "./rate-limit.ts";

/** What every procedure is given, over REST and tRPC alike. */
export interface Context extends Services, Caller {
  requestId: string;
  /** The bearer token and the cookies are read from here. */
  headers: RequestHeaders;
  setHeader(name: string, value: string): void;
  rateLimit: RateLimit;
  models: Models;
  /** Of the samples and the app's own modules that are switched on. */
  moduleNames: string[];
  /** What Gatehouse's own modules that are on tell the pages, by name. */
  moduleFacts: Record<string, Record<string, unknown>>;
  exportModules: ModuleExporter;
}
