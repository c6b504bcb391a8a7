import { QueryClient, useQuery } from "@tanstack/react-query";
import { useLocation, useNavigate } from "react-router";
import type { LinkFacts } from "../../../shared/recovery.ts";
import { failureOf } from "../../session/failure.ts";
import { trpc } from "../../session/trpc.ts";
import type { Query } from "../../ui/states.tsx";

export interface OneUseLink {
  token: string;
  state: "missing" | "reading" | "open" | "used" | "spent";
  /** What the server says of the link. It has data while the link is open. */
  reading: Query<LinkFacts>;
  /** Runs the request that uses the link, and notes how that went. */
  spend(request: Promise<unknown>): Promise<void>;
}

/** Not the user's cache: using a link refetches or replaces that, and would find the link spent. */
const readings = new QueryClient({
  defaultOptions: { queries: { staleTime: "static", retry: false, networkMode: "always" } },
});

const isSpent = (error: unknown): boolean => "token" in failureOf(error).fields;

/** The token is in the fragment, which browsers send to no server. Merely opening the page spends nothing. */
export function useLink(...purposes: LinkFacts["purpose"][]): OneUseLink {
  const { search, hash, state: noted } = useLocation();
  const navigate = useNavigate();
  const { client } = trpc.useUtils();
  const token = new URLSearchParams(hash.slice(1)).get("token") ?? "";
  const reading = useQuery(
    {
      queryKey: [token],
      queryFn: () => client.auth.readLink.mutate({ token }),
      enabled: Boolean(token) && !noted,
    },
    readings,
  );

  function stateOf({ data, error }: Query<LinkFacts>): OneUseLink["state"] {
    if (data) return purposes.includes(data.purpose) ? "open" : "spent";
    return isSpent(error) ? "spent" : "reading";
  }

  // In the history entry, because a reset ends this browser's session too, which remounts the page.
  function note(outcome: OneUseLink["state"]): void {
    const isStillHere = location.hash === hash;
    if (isStillHere) void navigate({ search, hash }, { replace: true, state: outcome });
    readings.removeQueries({ queryKey: [token] });
  }

  return {
    token,
    state: token ? (noted ?? stateOf(reading)) : "missing",
    reading,
    async spend(request) {
      try {
        await request;
        note("used");
      } catch (error) {
        if (!isSpent(error)) throw error;
        note("spent");
      }
    },
  };
}
