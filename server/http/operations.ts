import type { AnyTRPCProcedure, AnyTRPCRouter } from "@trpc/server";
import { z } from "zod";
import { LIMITS } from "../../shared/limits.ts";
import type { Context } from "../trpc/context.ts";
import type { Meta } from "../trpc/procedures.ts";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** One procedure, laid open for the adapters. */
export interface Operation {
  /** Its tRPC path, such as `users.me`. */
  name: string;
  procedure: AnyTRPCProcedure;
  meta: Meta;
  input: z.ZodType | undefined;
  output: z.ZodType;
  bodyBytes: number;
}

export interface Endpoint {
  method: "GET" | "POST" | "PATCH" | "PUT" | "DELETE";
  url: string;
}

/** The only code that reads tRPC's internals. */
export function operationsOf(router: AnyTRPCRouter): Operation[] {
  const procedures: Record<string, AnyTRPCProcedure> = router._def.procedures;
  return Object.entries(procedures).map(([name, procedure]) => {
    const definition = procedure._def as { meta?: Meta; inputs: unknown[]; output?: z.ZodType };
    const { meta = {}, inputs, output } = definition;
    // With no output schema, a reply would carry whatever the resolver had to hand.
    if (!output) throw new Error(`The procedure ${name} needs an output schema.`);
    const input = inputs[0] as z.ZodType | undefined;
    return { name, procedure, meta, input, output, bodyBytes: meta.bodyBytes ?? LIMITS.bodyBytes };
  });
}

/** Runs a procedure, guard and all. `readInput` is called after the guard, so a stranger's body is never parsed. */
export function callOperation(
  { name, procedure }: Operation,
  ctx: Context,
  readInput: () => unknown = () => undefined,
): Promise<unknown> {
  return procedure({
    ctx,
    getRawInput: async () => readInput(),
    path: name,
    type: procedure._def.type,
    signal: undefined,
    batchIndex: 0,
  });
}

export function endpointsOf({ meta: { rest } }: Operation): Endpoint[] {
  if (!rest) return [];
  const urls = [`/api/v1${rest.path}`, ...(rest.alias ? [rest.alias] : [])];
  const methods = rest.method === "PATCH" ? (["PATCH", "PUT"] as const) : [rest.method];
  return urls.flatMap((url) => methods.map((method) => ({ method, url })));
}

export function successStatus({ meta, output }: Operation): number {
  return meta.rest?.status ?? (output instanceof z.ZodVoid ? 204 : 200);
}

const inputSchemas = new WeakMap<z.ZodType, JsonSchema>();

/** The result is shared, so it must not be changed. */
export function inputSchemaOf({ input }: Operation): JsonSchema {
  if (!input) return {};
  const schema = inputSchemas.get(input) ?? z.toJSONSchema(input, { io: "input" });
  inputSchemas.set(input, schema);
  return schema;
}
