import type { passkeysRouter } from "../../../server/modules/passkeys/router.ts";
import { type ModuleTrpc, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"passkeys", typeof passkeysRouter> = trpcForModule();
