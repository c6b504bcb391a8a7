import { httpBatchLink, TRPCClientError, type TRPCLink } from "@trpc/client";
import { observable } from "@trpc/server/observable";
import { LIMITS } from "../../shared/limits.ts";
import { BASE_PATH } from "../app/base.ts";
import { currentTexts } from "../language/current.ts";
import type { GatehouseClient } from "../sdk/index.ts";
import { failureOf } from "./failure.ts";
import type { AppRouter } from "./router-types.ts";

type GetToken = (refused?: string) => Promise<string | null>;

/** The links of a client that speaks for one user, or for nobody. `source` gives their token. */
export function createLinks(
  auth: GatehouseClient,
  userId: number | undefined,
  source: GatehouseClient["getToken"] = auth.getToken,
): TRPCLink<AppRouter>[] {
  /** Never a later user's token: one user's retry must not be sent as the next user. */
  const getToken: GetToken = async (refused) => {
    const token = await source({ refused });
    return auth.user?.id === userId ? token : null;
  };

  return [
    refreshLink(getToken),
    httpBatchLink({
      url: `${BASE_PATH}/trpc`,
      maxItems: LIMITS.batchSize,
      maxURLLength: 8000,
      async headers({ opList }) {
        const token = await getToken();
        for (const { context } of opList) context.sentToken = token;
        return {
          // Mail follows it, for a user who has chosen no language.
          "accept-language": currentTexts().language,
          ...(token && { authorization: `Bearer ${token}` }),
        };
      },
      fetch(url, init) {
        const hasToken = new Headers(init?.headers).has("authorization");
        // With no token the server would fall back on the cookie, which may outlast a sign-out.
        return fetch(url, { ...init, credentials: hasToken ? "same-origin" : "omit" });
      },
    }),
  ];
}

/**
 * Repeats a call whose token was refused, once, after a refresh. `retryLink` cannot wait for one,
 * and `auth.fetch` would repeat a whole batch, or none of it.
 */
function refreshLink(getToken: GetToken): TRPCLink<AppRouter> {
  return () =>
    ({ op, next }) =>
      observable((observer) => {
        let isWanted = true;
        let subscription = next(op).subscribe({
          next: observer.next,
          complete: observer.complete,
          error(error) {
            const { sentToken } = op.context;
            if (typeof sentToken !== "string" || !failureOf(error).code.startsWith("token_")) {
              return observer.error(error);
            }
            getToken(sentToken).then(
              (token) => {
                if (isWanted && token) subscription = next(op).subscribe(observer);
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
