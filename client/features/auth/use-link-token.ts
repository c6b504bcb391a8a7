import { useLocation } from "react-router";

/** The token of a one-use link. It is in the fragment, which browsers send to no server. */
export function useLinkToken(): string {
  return new URLSearchParams(useLocation().hash.slice(1)).get("token") ?? "";
}
