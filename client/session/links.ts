import { httpBatchLink, TRPCClientError, type TRPCLink } from "@trpc/client";
import { observable } from "@trpc/server/observable";
import { LIMITS } from "../../shared/limits.ts";
import { failureOf } from "./failure.ts";
import type { AppRouter } from "./router-types.ts";
import type { Session } from "./session.ts";

/** The links of a client that speaks for one session, or for nobody. */
export function createLinks(
  session: Session,
  sessionId: number | undefined,
): TRPCLink<AppRouter>[] {
  /** Never a later session's token: one user's retry must not be sent as the next user. */
  function token(): string | undefined {
    const { access } = session.getState();
    return access?.sessionId === sessionId ? access?.token : undefined;
  }

  return [
    refreshLink(session, token),
    httpBatchLink({
      url: "/trpc",
      maxItems: LIMITS.batchSize,
      maxURLLength: 8000,
      fetch(url, init) {
        const bearer = token();
        // With no token the server would fall back on the cookie, which may outlast a sign-out.
        if (!bearer) return fetch(url, { ...init, credentials: "omit" });
        const headers = new Headers(init?.headers);
        headers.set("authorization", `Bearer ${bearer}`);
        return fetch(url, { ...init, headers });
      },
    }),
  ];
}

/** Repeats a call whose token was refused, once, after a refresh. `retryLink` cannot wait for one. */
function refreshLink(session: Session, token: () => string | undefined): TRPCLink<AppRouter> {
  return () =>
    ({ op, next }) =>
      observable((observer) => {
        const sentToken = token();
        let isWanted = true;
        let subscription = next(op).subscribe({
          next: observer.next,
          complete: observer.complete,
          error(error) {
            if (!sentToken || !failureOf(error).code.startsWith("token_"))
              return observer.error(error);
            session.refresh(sentToken).then(
              () => {
                if (isWanted && token()) subscription = next(op).subscribe(observer);
                else observer.error(error);
              },
              (cause: Error) => observer.error(TRPCClientError.from(cause)),
            );
          },
        });
        return () => {
          isWanted = false;
          subscription.unsubscribe();
        };
      });
}
