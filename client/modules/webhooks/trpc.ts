import type { webhooksRouter } from "../../../server/modules/webhooks/router.ts";
import { type ModuleTrpc, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"webhooks", typeof webhooksRouter> = trpcForModule();
