import type { apiKeysRouter } from "../../../server/modules/api-keys/router.ts";
import { type ModuleTrpc, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"apiKeys", typeof apiKeysRouter> = trpcForModule();
