import type { ReactNode } from "react";
import { Navigate, Outlet, useLocation, useSearchParams } from "react-router";
import { useSession } from "../session/provider.tsx";
import { Forbidden } from "../ui/states.tsx";
import { PATHS, returningTo, safeDestination } from "./paths.ts";

// These only choose what to show. The server decides what may be done.

export function SignedIn(): ReactNode {
  const { user, endedBecause } = useSession();
  const { pathname, search } = useLocation();
  if (user) return <Outlet />;
  // Whoever signs in after a deliberate sign-out may be someone else.
  const next = endedBecause && endedBecause !== "ended" ? null : pathname + search;
  return <Navigate to={returningTo(PATHS.signIn, next)} replace />;
}

export function SignedOut(): ReactNode {
  const [parameters] = useSearchParams();
  if (!useSession().user) return <Outlet />;
  return <Navigate to={safeDestination(parameters.get("next"), location.origin)} replace />;
}

export function AdminOnly(): ReactNode {
  return useSession().isAdmin ? <Outlet /> : <Forbidden />;
}
