import { useState } from "react";
import { useLocation } from "react-router";
import { failureOf } from "../../session/failure.ts";

export interface OneUseLink {
  token: string;
  state: "missing" | "open" | "used" | "spent";
  /** Runs the request that uses the link, and notes how that went. */
  spend(request: Promise<unknown>): Promise<void>;
}

/** The token is in the fragment, which browsers send to no server. Merely opening the page spends nothing. */
export function useLink(): OneUseLink {
  const token = new URLSearchParams(useLocation().hash.slice(1)).get("token") ?? "";
  const [last, setLast] = useState<Pick<OneUseLink, "token" | "state">>();
  return {
    token,
    state: token ? (last?.token === token ? last.state : "open") : "missing",
    async spend(request) {
      try {
        await request;
        setLast({ token, state: "used" });
      } catch (error) {
        if (!("token" in failureOf(error).fields)) throw error;
        setLast({ token, state: "spent" });
      }
    },
  };
}
