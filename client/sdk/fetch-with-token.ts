import { signedOut } from "./error.ts";
import type { Session } from "./session.ts";

/** A request belongs to the user who made it: it is not sent as the next, nor answered to them. */
export async function fetchWithToken(session: Session, original: Request): Promise<Response> {
  const userId = (): number | undefined => session.store.state.user?.id;
  const before = userId();
  const token = await session.getToken();
  // With no token a server may fall back on the cookie, which outlasts a sign-out made offline.
  if (!token) return fetch(original, session.signOutIsPending ? { credentials: "omit" } : {});

  const asker = before ?? userId();
  async function send(request: Request, bearer: string): Promise<Response> {
    if (userId() !== asker) throw signedOut();
    request.headers.set("authorization", `Bearer ${bearer}`);
    const response = await fetch(request);
    if (userId() === asker || response.status === 401) return response;
    discard(response);
    throw signedOut();
  }

  // A body can be read only once.
  const spare = original.clone();
  const response = await send(original, token);
  if (response.status !== 401) return response;
  const next = await session.getToken(token);
  if (!next || userId() !== asker) return response;
  discard(response);
  return send(spare, next);
}

/** In Node, an unread body holds its connection. */
function discard(response: Response): void {
  response.body?.cancel().catch(() => {});
}
