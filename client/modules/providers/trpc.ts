import type { providersRouter } from "../../../server/modules/providers/router.ts";
import { type ModuleTrpc, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"providers", typeof providersRouter> = trpcForModule();
