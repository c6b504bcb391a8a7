import { z } from "zod";
import { protectedProcedure, router } from "../trpc/procedures.ts";
import { auditRouter } from "./audit.ts";
import { authRouter, login } from "./auth.ts";
import { sessionsRouter } from "./sessions.ts";
import { describeSite } from "./site.ts";
import { usersRouter } from "./users.ts";

export const ACCESS_GRANTED = "Access granted!";

export const appRouter = router({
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
});

export type AppRouter = typeof appRouter;
