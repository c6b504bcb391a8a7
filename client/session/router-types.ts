import type { AnyTRPCRouter, inferRouterInputs, inferRouterOutputs } from "@trpc/server";
import type { AppRouter } from "../../server/library.ts";

export type { AnyTRPCRouter, AppRouter };
export type InputsOf<Router extends AnyTRPCRouter> = inferRouterInputs<Router>;
export type Inputs = InputsOf<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;
