import { type ReactNode, useEffect } from "react";
import { Navigate, Outlet, useLocation, useMatch } from "react-router";
import { useSession } from "../session/provider.tsx";
import { Splash } from "../ui/splash.tsx";
import { Forbidden } from "../ui/states.tsx";
import { PATHS, returningTo } from "./paths.ts";
import { useWayBack } from "./use-way-back.ts";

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

export function SignedOut(): ReactNode {
  return useSession().user ? <GoBack /> : <Outlet />;
}

/** Goes to the page that was asked for before signing in. */
export function GoBack(): ReactNode {
  const { to, isOutside } = useWayBack();
  return isOutside ? <Leave to={to} /> : <Navigate to={to} replace />;
}

/** A customer's home is the operator's app, or else their account. */
export function CustomersHome({ children }: { children: ReactNode }): ReactNode {
  const { isCustomer, appUrl } = useSession();
  const isAtHome = useMatch(PATHS.home);
  if (!isCustomer || !isAtHome) return children;
  return appUrl ? <Leave to={appUrl} /> : <Navigate to={PATHS.account} replace />;
}

function Leave({ to }: { to: string }): ReactNode {
  useEffect(() => location.replace(to), [to]);
  return <Splash />;
}

export function AdminOnly(): ReactNode {
  return useSession().isAdmin ? <Outlet /> : <Forbidden />;
}
