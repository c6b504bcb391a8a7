import { type ReactNode, useEffect } from "react";
import { Navigate, Outlet, useLocation } from "react-router";
import { useSession } from "../session/provider.tsx";
import { Splash } from "../ui/splash.tsx";
import { Forbidden } from "../ui/states.tsx";
import { PATHS, returningTo, wayBack } from "./paths.ts";

// These only choose what to show. The server decides what may be done.

export function SignedIn(): ReactNode {
  const { user, endedBecause, endedOn } = useSession();
  const { pathname, search, hash } = useLocation();
  if (user) return <Outlet />;
  // Whoever signs in after a deliberate sign-out may be someone else.
  const wasLeft = endedBecause !== "ended" && endedOn === pathname;
  const next = wasLeft ? null : pathname + search + hash;
  return <Navigate to={returningTo(PATHS.signIn, next)} replace />;
}

export function SignedOut({ featurePaths = [] }: { featurePaths?: string[] }): ReactNode {
  const here = useLocation();
  const { user, site } = useSession();
  if (!user) return <Outlet />;
  const { to, isOutside } = wayBack(here, location.origin, featurePaths, site.cors_origins);
  return isOutside ? <Leave to={to} /> : <Navigate to={to} replace />;
}

function Leave({ to }: { to: string }): ReactNode {
  useEffect(() => location.replace(to), [to]);
  return <Splash />;
}

export function AdminOnly(): ReactNode {
  return useSession().isAdmin ? <Outlet /> : <Forbidden />;
}
