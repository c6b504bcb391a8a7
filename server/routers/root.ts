import { z } from "zod";
import type { Config } from "../config.ts";
import { enabledFeatures } from "../features/enabled.ts";
import type { FEATURES } from "../features/list.ts";
import { protectedProcedure, router } from "../trpc/procedures.ts";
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
};

type FeatureRouters = { [Name in keyof typeof FEATURES]: (typeof FEATURES)[Name]["router"] };

/** The type has every feature. One that FEATURES leaves out answers `not_found`. */
export type AppRouter = ReturnType<typeof router<typeof core & FeatureRouters>>;

export function createAppRouter(config: Pick<Config, "features">): AppRouter {
  const features = enabledFeatures(config).map(([name, feature]) => [name, feature.router]);
  return router({ ...core, ...(Object.fromEntries(features) as FeatureRouters) });
}
