import type { AnyTRPCRouter } from "@trpc/server";
import { z } from "zod";
import { protectedProcedure, router } from "../trpc/procedures.ts";
import { adminRouter } from "./admin.ts";
import { auditRouter } from "./audit.ts";
import { authRouter, login } from "./auth.ts";
import { sessionsRouter } from "./sessions.ts";
import { describeSite } from "./site.ts";
import { usersRouter } from "./users.ts";

export const ACCESS_GRANTED = "Access granted!";

const core = {
  login,
  protected: protectedProcedure
    .meta({ unlimited: true })
    .output(z.string())
    .query(() => ACCESS_GRANTED),

  site: describeSite,
  auth: authRouter,
  sessions: sessionsRouter,
  users: usersRouter,
  audit: auditRouter,
  admin: adminRouter,
};

export const CORE_NAMES: string[] = Object.keys(core);

type RoutersOf<Modules> = {
  [Name in keyof Modules as Modules[Name] extends { router?: AnyTRPCRouter }
    ? Name
    : never]: Modules[Name] extends { router?: infer Router extends AnyTRPCRouter }
    ? Router
    : never;
};

/** The type has every module. One that FEATURES leaves out answers `not_found`. */
export type RouterWith<Modules> = ReturnType<typeof router<typeof core & RoutersOf<Modules>>>;

export function createAppRouter(
  modules: [name: string, module: { router?: AnyTRPCRouter }][],
): AnyTRPCRouter {
  const routers = modules.flatMap(([name, module]) =>
    module.router ? [[name, module.router]] : [],
  );
  return router({ ...core, ...Object.fromEntries(routers) });
}
