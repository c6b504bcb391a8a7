import { type ReactNode, useEffect } from "react";
import { Navigate, Outlet, useLocation, useMatch } from "react-router";
import { useInterlude } from "../gate/interlude.tsx";
import { reportIn, signInRequest } from "../gate/request.ts";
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

/** By history entry, the confirmation that was held on arrival. Signing in remounts every component. */
const heldOnArrival = new Map<string, string | null>();

export function SignedOut(): ReactNode {
  const { user, session } = useSession();
  const { key, search, hash } = useLocation();
  // Only a sign-in brings a new confirmation to these pages. A refresh does not.
  const held = session.getConfirmation();
  if (!heldOnArrival.has(key)) heldOnArrival.set(key, held);
  const hasJustSignedIn = held !== null && held !== heldOnArrival.get(key);
  const asksAgain = signInRequest(search).asksAgain || reportIn(hash) !== undefined;
  return user && (hasJustSignedIn || !asksAgain) ? <GoBack /> : <Outlet />;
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
  const { isAwaited } = useInterlude();
  useEffect(() => {
    if (!isAwaited) location.replace(to);
  }, [to, isAwaited]);
  return <Splash />;
}

export function AdminOnly(): ReactNode {
  return useSession().isAdmin ? <Outlet /> : <Forbidden />;
}
