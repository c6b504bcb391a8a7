import { type Context, networkOf, type Tickets } from "../../../index.ts";

const BYTES_PER_OPERATION = 1024;

/** Stores a request until the person has answered. Anyone can send one, so its size is counted too. */
export async function keepWaiting<Request>(
  ctx: Context,
  tickets: Tickets<Request>,
  request: Request,
): Promise<string> {
  const operations = Math.ceil(Buffer.byteLength(JSON.stringify(request)) / BYTES_PER_OPERATION);
  // The first was counted as the request came in.
  for (let count = 1; count < operations; count++) await ctx.rateLimit(networkOf(ctx.address));
  return tickets.issue(ctx, request);
}
