import type { organizationsRouter } from "../../../server/modules/organizations/router.ts";
import { type ModuleTrpc, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"organizations", typeof organizationsRouter> = trpcForModule();
