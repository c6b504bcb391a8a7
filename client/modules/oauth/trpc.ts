import type { oauthRouter } from "../../../server/modules/oauth/router.ts";
import { type ModuleTrpc, type OutputsOf, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"oauth", typeof oauthRouter> = trpcForModule();

export type Outputs = OutputsOf<typeof oauthRouter>;
