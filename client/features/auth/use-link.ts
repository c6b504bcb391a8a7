import { useLocation, useNavigate } from "react-router";
import { failureOf } from "../../session/failure.ts";

export interface OneUseLink {
  token: string;
  state: "missing" | "open" | "used" | "spent";
  /** Runs the request that uses the link, and notes how that went. */
  spend(request: Promise<unknown>): Promise<void>;
}

/** The token is in the fragment, which browsers send to no server. Merely opening the page spends nothing. */
export function useLink(): OneUseLink {
  const { hash, state } = useLocation();
  const navigate = useNavigate();
  const token = new URLSearchParams(hash.slice(1)).get("token") ?? "";
  // In the history entry, because a reset ends this browser's session too, which remounts the page.
  function note(outcome: OneUseLink["state"]): void {
    const isStillHere = location.hash === hash;
    if (isStillHere) void navigate({ hash }, { replace: true, state: outcome });
  }
  return {
    token,
    state: token ? (state ?? "open") : "missing",
    async spend(request) {
      try {
        await request;
        note("used");
      } catch (error) {
        if (!("token" in failureOf(error).fields)) throw error;
        note("spent");
      }
    },
  };
}
