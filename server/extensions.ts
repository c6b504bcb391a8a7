import { z } from "zod";
import type { Hooks } from "./auth/hooks.ts";
import type { Extensions } from "./composition.ts";
import type { Module } from "./module.ts";

/** A misspelt `beforeSignUp` that was passed over would let everyone in, so no name is. */
function only(shape: z.ZodRawShape): z.ZodType {
  const known = Object.keys(shape).join(", ");
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `has the unknown name ${issue.keys.join(", ")}. It takes: ${known}`
        : "must be an object",
  });
}

const aFunction = z.custom((value) => typeof value === "function", "must be a function");
const anObject = z.looseObject({}, "must be an object").optional();
const names = z.array(z.string(), "must be a list of strings").optional();

const hooks = only({
  beforeSignUp: aFunction.optional(),
  claims: aFunction.optional(),
  onEvent: aFunction.optional(),
} satisfies Record<keyof Hooks, z.ZodType>);

const module = only({
  router: z.custom((value) => Object(value)._def?.router, "must be made by router()").optional(),
  migrations: z.array(z.array(z.unknown(), "must be a list of statements")).optional(),
  routes: z.array(z.unknown(), "must be a list").optional(),
  proxyChecks: z.array(z.unknown(), "must be a list").optional(),
  settings: anObject,
  texts: anObject,
  isOn: aFunction.optional(),
  describe: aFunction.optional(),
  transfer: anObject,
  wayIn: anObject,
  bearer: anObject,
  onSessionsEnded: aFunction.optional(),
  beforeUserDeleted: aFunction.optional(),
  events: z.record(z.string().max(32), z.string()).optional(),
  couriers: aFunction.optional(),
  sealed: z.array(z.unknown(), "must be a list").optional(),
  keyFamilies: z.array(z.unknown(), "must be a list").optional(),
  follow: aFunction.optional(),
  feed: aFunction.optional(),
  check: aFunction.optional(),
  commands: z.undefined("is only for Gatehouse's own modules").optional(),
  publicProcedures: names,
  pages: names,
  model: z.unknown().optional(),
  exportUser: aFunction.optional(),
  onEvent: aFunction.optional(),
  jobs: z.array(only({ name: z.string(), pauseMs: z.int().min(1), run: aFunction })).optional(),
  isSample: z.boolean().optional(),
  seedDemo: aFunction.optional(),
} satisfies Record<keyof Module, z.ZodType>);

const EXTENSIONS = {
  modules: z
    .record(z.string().regex(/^[a-zA-Z][\w-]{0,49}$/), module, {
      error: ({ code }) =>
        code === "invalid_key"
          ? "must be named with up to 50 letters, digits, _ and -"
          : "must be an object, as in { notes }",
    })
    .optional(),
  hooks: hooks.optional(),
  ui: z.union([z.string(), z.instanceof(URL)], "must be the path or URL of a folder").optional(),
} satisfies Record<keyof Extensions, z.ZodType>;

/** These may come from plain JavaScript. `source` names them in the error, and `more` are other keys. */
export function checkExtensions(given: unknown, source: string, ...more: string[]): Extensions {
  const others = Object.fromEntries(more.map((name) => [name, z.unknown().optional()]));
  const [issue] = only({ ...others, ...EXTENSIONS }).safeParse(given).error?.issues ?? [];
  if (!issue) return given as Extensions;
  const subject = issue.path.length > 0 ? `${source}: ${issue.path.join(".")}` : source;
  throw new Error(`${subject} ${issue.message}.`);
}
