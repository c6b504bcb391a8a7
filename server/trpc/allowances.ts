import type { Identity } from "../auth/call.ts";
import { networkOf } from "../auth/network.ts";
import { parseRefreshToken } from "../auth/sessions/refresh-token.ts";
import type { Context } from "./context.ts";

// Whose allowance an operation uses. No session may be able to use up another's.

export function countByAddress(ctx: Context): Promise<void> {
  return ctx.rateLimit(networkOf(ctx.address));
}

export function countBySession(ctx: Context, { id, sessionId }: Identity): Promise<void> {
  return ctx.rateLimit(`session ${sessionId}`, `user ${id}`);
}

/** For what locks a thief out. He may hold this very session, and have used its allowance up. */
export function countApart(ctx: Context, { id, sessionId }: Identity): Promise<void> {
  const network = networkOf(ctx.address);
  return ctx.rateLimit(`apart ${sessionId} ${network}`, `apart ${id} ${network}`);
}

/** The token has not been checked yet, and anyone can name a session, so the address counts too. */
export function countRefresh(ctx: Context, refreshToken = ""): Promise<void> {
  const sessionId = parseRefreshToken(refreshToken)?.sessionId;
  if (!sessionId) return countByAddress(ctx);
  const network = networkOf(ctx.address);
  return ctx.rateLimit(`refresh ${sessionId} ${network}`, `refresh ${network}`);
}
