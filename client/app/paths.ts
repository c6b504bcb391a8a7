/** The URL of every page outside the optional features, which name their own. */
export const PATHS = {
  home: "/",
  signIn: "/login",
  signUp: "/register",
  setup: "/setup",
  forgotPassword: "/forgot-password",
  resetPassword: "/reset-password",
  verifyEmail: "/verify-email",
  account: "/account",
  users: "/admin/users",
  audit: "/admin/audit",
} as const;

/** A sign-in URL that leads back to `next`. */
export function returningTo(path: string, next: string | null): string {
  return next && next !== PATHS.home ? `${path}?${new URLSearchParams({ next })}` : path;
}

/** Where to go after signing in. Anyone can write a link with `next`, so only this origin counts. */
export function safeDestination(next: string | null, origin: string): string {
  if (!next || !URL.canParse(next, origin)) return PATHS.home;
  const url = new URL(next, origin);
  const isLocal = url.origin === origin && !url.pathname.startsWith("//");
  return isLocal ? url.pathname + url.search + url.hash : PATHS.home;
}
