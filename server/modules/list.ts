import { providers } from "./providers/module.ts";

/** Gatehouse's own modules. A name here is its tRPC namespace, and its key in `GET /site`. */
export const MODULES = {
  providers,
};
