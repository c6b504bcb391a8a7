import type {
  AnyTRPCRouter,
  inferRouterInputs,
  inferRouterOutputs,
  TRPCBuiltRouter,
} from "@trpc/server";
import type { AppRouter } from "../../server/library.ts";

export type { AnyTRPCRouter, AppRouter };
export type InputsOf<Router extends AnyTRPCRouter> = inferRouterInputs<Router>;
export type Inputs = InputsOf<AppRouter>;
export type Outputs = inferRouterOutputs<AppRouter>;
export type OutputsOf<Router extends AnyTRPCRouter> = inferRouterOutputs<Router>;

/** The core's API, with a module's router under its name. */
export type WithModule<Name extends string, Router extends AnyTRPCRouter> = TRPCBuiltRouter<
  AppRouter["_def"]["_config"]["$types"],
  AppRouter["_def"]["record"] & Record<Name, Router["_def"]["record"]>
>;
