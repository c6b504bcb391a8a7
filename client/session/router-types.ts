import type { AnyTRPCRouter, inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import type { AppRouter } from "../../server/library.ts";

export type { AnyTRPCRouter, AppRouter };
export type Inputs = inferRouterInputs<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;
