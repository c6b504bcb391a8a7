import { apiKeys } from "./api-keys/module.ts";
import { mailCodes } from "./mail-codes/module.ts";
import { oauth } from "./oauth/module.ts";
import { organizations } from "./organizations/module.ts";
import { passkeys } from "./passkeys/module.ts";
import { providers } from "./providers/module.ts";
import { proxy } from "./proxy/module.ts";
import { webhooks } from "./webhooks/module.ts";

/** Gatehouse's own modules. A name here is its tRPC namespace, and its key in `GET /site`. */
export const MODULES = {
  passkeys,
  mailCodes,
  providers,
  oauth,
  proxy,
  apiKeys,
  webhooks,
  organizations,
};
