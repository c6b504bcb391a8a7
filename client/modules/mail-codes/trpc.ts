import type { mailCodesRouter } from "../../../server/modules/mail-codes/router.ts";
import { type ModuleTrpc, trpcForModule } from "../../index.ts";

export const trpc: ModuleTrpc<"mailCodes", typeof mailCodesRouter> = trpcForModule();
