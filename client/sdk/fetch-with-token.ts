import { hasCode, signedOut, TOKEN_REFUSED } from "./error.ts";
import type { Upkeep } from "./upkeep.ts";

/** A request belongs to the user who made it: it is not sent as the next, nor answered to them. */
export async function fetchWithToken(upkeep: Upkeep, original: Request): Promise<Response> {
  const { session } = upkeep;
  const before = session.userId;
  const token = await upkeep.getToken();
  // With no token a server may fall back on the cookie, which outlasts a sign-out made offline.
  if (!token) return fetch(original, session.signOutIsPending ? { credentials: "omit" } : {});

  const asker = before ?? session.userId;
  async function send(request: Request, bearer: string): Promise<Response> {
    if (session.userId !== asker) throw signedOut();
    request.headers.set("authorization", `Bearer ${bearer}`);
    const response = await fetch(request);
    if (session.userId === asker || response.status === 401) return response;
    discard(response);
    throw signedOut();
  }

  // A body can be read only once.
  const spare = original.clone();
  const response = await send(original, token);
  if (response.status !== 401) return response;
  const next = await upkeep.getToken(token);
  if (!next || session.userId !== asker) return response;
  discard(response);
  return send(spare, next);
}

/** The same for one of Gatehouse's procedures, if it leaves the session as it is. */
export async function callWithToken<Output>(
  upkeep: Upkeep,
  procedure: string,
  input?: object,
): Promise<Output> {
  const { session } = upkeep;
  const before = session.userId;
  const token = await upkeep.getToken();
  const asker = before ?? session.userId;

  async function send(bearer: string | null): Promise<Output> {
    if (!bearer || session.userId !== asker) throw signedOut();
    const reply = await session.server.call<Output>(procedure, input, bearer);
    if (session.userId !== asker) throw signedOut();
    return reply;
  }

  return send(token).catch(async (error: unknown) => {
    if (!token || !hasCode(error, TOKEN_REFUSED)) throw error;
    return send(await upkeep.getToken(token));
  });
}

/** In Node, an unread body holds its connection. */
function discard(response: Response): void {
  response.body?.cancel().catch(() => {});
}
