import type { ClientModule } from "../index.ts";
import { apiKeys } from "./api-keys/module.ts";
import { mailCodes } from "./mail-codes/module.ts";
import { oauth } from "./oauth/module.ts";
import { organizations } from "./organizations/module.ts";
import { passkeys } from "./passkeys/module.ts";
import { providers } from "./providers/module.ts";
import { webhooks } from "./webhooks/module.ts";

/** The pages of every built-in module, in the order in which they are shown. */
export const MODULES: ClientModule[] = [
  // One line for each.
  passkeys,
  mailCodes,
  providers,
  oauth,
  organizations,
  apiKeys,
  webhooks,
];
