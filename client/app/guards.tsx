import { type ReactNode, useEffect } from "react";
import { Navigate, Outlet, useLocation } from "react-router";
import { useSession } from "../session/provider.tsx";
import { Splash } from "../ui/splash.tsx";
import { Forbidden } from "../ui/states.tsx";
import { PATHS, returningTo, safeDestination } from "./paths.ts";

// These only choose what to show. The server decides what may be done.

export function SignedIn(): ReactNode {
  const { user, endedBecause, endedOn } = useSession();
  const { pathname, search } = useLocation();
  if (user) return <Outlet />;
  // Whoever signs in after a deliberate sign-out may be someone else.
  const wasLeft = endedBecause !== "ended" && endedOn === pathname;
  const next = wasLeft ? null : pathname + search;
  return <Navigate to={returningTo(PATHS.signIn, next)} replace />;
}

export function SignedOut(): ReactNode {
  const { search } = useLocation();
  if (!useSession().user) return <Outlet />;
  // A proxy sends its visitors here with the rest of the query, unescaped, as the way back.
  const outside = /^\?return=(.*)/.exec(search)?.[1];
  if (outside) return <Leave to={safeDestination(outside, location.origin)} />;
  const next = new URLSearchParams(search).get("next");
  return <Navigate to={safeDestination(next, location.origin)} replace />;
}

function Leave({ to }: { to: string }): ReactNode {
  useEffect(() => location.replace(to), [to]);
  return <Splash />;
}

export function AdminOnly(): ReactNode {
  return useSession().isAdmin ? <Outlet /> : <Forbidden />;
}
