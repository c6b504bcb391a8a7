import { initTRPC } from "@trpc/server";
import { type CoreErrorCode, type ErrorKind, GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import { organizationOf } from "../../shared/organization-claims.ts";
import { accessToken, authenticate, usesCookie } from "../auth/authenticate.ts";
import type { Identity } from "../auth/call.ts";
import { refuseCrossSite } from "../auth/cross-site.ts";
import { refuseDerived } from "../auth/derived.ts";
import { requireAnyRole } from "../verify/claims.ts";
import { countByAddress, countBySession } from "./allowances.ts";
import type { Context } from "./context.ts";
import { errorShape, publicError } from "./errors.ts";

export interface RestRoute {
  /** `PATCH` answers to `PUT` as well. */
  method: "GET" | "POST" | "PATCH" | "DELETE";
  /** Under `/api/v1`. */
  path: string;
  /** 200 by default, or 204 when the output is `nothing`. */
  status?: number;
  /** The status when an output that is optional is absent. */
  emptyStatus?: number;
  /** A second path, from the root. */
  alias?: string;
}

export interface Meta {
  rest?: RestRoute;
  summary?: string;
  /** The errors of its own, beyond those that its guard and its input imply. */
  errors?: (CoreErrorCode | ErrorKind)[];
  /** Lowers the body limit. */
  bodyBytes?: number;
  /** Exempts it from the general rate limit. */
  unlimited?: boolean;
  /** Set by the guards below, for the OpenAPI document. */
  token?: "optional" | "required";
  roles?: string[];
  organizationRoles?: string[];
}

const t = initTRPC
  .context<Context>()
  .meta<Meta>()
  .create({ errorFormatter: ({ error, ctx }) => errorShape(publicError(error), ctx?.requestId) });

export const router: typeof t.router = t.router;

interface Operation {
  ctx: Context;
  meta: Meta | undefined;
  type: string;
}

/** Finds who is calling, or why that failed, and counts the call against their session or address. */
async function identify({ ctx, meta }: Operation): Promise<Identity | GatehouseError | undefined> {
  const caller = accessToken(ctx, ctx.headers)
    ? await authenticate(ctx, ctx.headers).catch(publicError)
    : undefined;
  if (!meta?.unlimited) {
    await (caller && "id" in caller ? countBySession(ctx, caller) : countByAddress(ctx));
  }
  return caller;
}

/** The caller, if a token was sent. A bad token is an error, never the same as none. */
async function optionalUser(operation: Operation): Promise<Identity | undefined> {
  const { ctx, type } = operation;
  const caller = await identify(operation);
  if (caller instanceof GatehouseError) throw caller;
  if (caller && type === "mutation" && usesCookie(ctx.headers)) {
    refuseCrossSite(ctx.headers, ctx.config);
  }
  return caller;
}

/** Open to anyone. It counts by address, or each registration's token would buy a new allowance. */
export const publicProcedure = t.procedure.use(async ({ ctx, meta, next }) => {
  if (!meta?.unlimited) await countByAddress(ctx);
  return next();
});

/** Public, with the small body limit that a stranger's request deserves. */
export const signInProcedure: typeof publicProcedure = publicProcedure.meta({
  bodyBytes: LIMITS.signInBodyBytes,
});

/** Open to anyone, but shows more to some: `ctx.user` is set when a token is sent. */
export const viewerProcedure = t.procedure
  .meta({ token: "optional" })
  .use(async (operation) => operation.next({ ctx: { user: await optionalUser(operation) } }));

/** Verifies the bearer token from the context, and sets `ctx.user`. */
export const protectedProcedure = t.procedure.meta({ token: "required" }).use(async (operation) => {
  const user = await optionalUser(operation);
  if (!user) throw new GatehouseError("token_missing");
  return operation.next({ ctx: { user } });
});

/** For a user with any one of the roles. */
export function roleProcedure(...roles: [string, ...string[]]): typeof protectedProcedure {
  return protectedProcedure.meta({ roles }).use(({ ctx, next }) => {
    requireAnyRole(ctx.user, roles);
    return next();
  });
}

export const adminProcedure: typeof protectedProcedure = roleProcedure("admin");

const anyMemberProcedure = protectedProcedure
  .meta({ organizationRoles: [] })
  .use(({ ctx, meta, next }) =>
    next({
      ctx: { organization: organizationOf(ctx.user.claims, ...(meta?.organizationRoles ?? [])) },
    }),
  );

/** For an organisation token, with any one of the roles if some are given. It sets `ctx.organization`. */
export function organizationProcedure(...roles: string[]): typeof anyMemberProcedure {
  return anyMemberProcedure.meta({ organizationRoles: roles });
}

function inPerson(procedure: typeof protectedProcedure): typeof protectedProcedure {
  return procedure.meta({ errors: ["forbidden"] }).use(async ({ ctx, next }) => {
    await refuseDerived(ctx);
    return next();
  });
}

/** These take the access token of a sign-in, and no key or the like. That costs a query. */
export const inPersonProcedure: typeof protectedProcedure = inPerson(protectedProcedure);
export const adminInPersonProcedure: typeof protectedProcedure = inPerson(adminProcedure);
