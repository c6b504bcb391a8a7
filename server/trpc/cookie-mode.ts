import { serialize } from "cookie";
import { hasCode } from "../../shared/errors.ts";
import type { LogoutRequest, Mode, RefreshRequest } from "../../shared/sign-in.ts";
import { authenticate, bearerKindOf, usesCookie } from "../auth/authenticate.ts";
import {
  type CookieKind,
  cookieName,
  isHttps,
  sessionCookies,
  withMark,
  withoutMark,
} from "../auth/cookies.ts";
import { refuseCrossSite } from "../auth/cross-site.ts";
import { sessionKind, takesSignIn } from "../auth/derived.ts";
import { passChildrenOn } from "../auth/sessions/children.ts";
import { signOut } from "../auth/sessions/end.ts";
import { findByRefreshToken, isSignIn, type Presented } from "../auth/sessions/find.ts";
import type { IssuedGrant } from "../auth/sessions/grant.ts";
import { refresh, signOutByRefreshToken } from "../auth/sessions/refresh.ts";
import type { LiveSession } from "../auth/sessions/start.ts";
import type { Context } from "./context.ts";

export type DeliveredGrant = Omit<IssuedGrant, "refresh_token"> & { refresh_token?: string };

/** Runs a sign-in or a sign-up. In cookie mode its refresh token goes where no script can read it. */
export function deliverGrant(
  ctx: Context,
  mode: Mode,
  issue: () => Promise<IssuedGrant>,
): Promise<DeliveredGrant>;
export function deliverGrant(
  ctx: Context,
  mode: Mode,
  issue: () => Promise<IssuedGrant | undefined>,
): Promise<DeliveredGrant | undefined>;
export async function deliverGrant(
  ctx: Context,
  mode: Mode,
  issue: () => Promise<IssuedGrant | undefined>,
): Promise<DeliveredGrant | undefined> {
  if (mode !== "cookie") return issue();
  // Another site could otherwise sign a visitor in to an account of its choosing.
  refuseCrossSite(ctx.headers, ctx.config);
  const grant = await issue();
  return grant && signInBrowser(ctx, grant);
}

/** Sets the cookies. The caller must have made sure that it was this browser that began the sign-in. */
export async function signInBrowser(ctx: Context, grant: IssuedGrant): Promise<DeliveredGrant> {
  const earlier = await browserSession(ctx);
  if (earlier?.account.id === grant.user.id) await passChildrenOn(ctx, earlier, grant.session_id);
  // The session whose cookie is about to be replaced must not live on unseen.
  await endCookieSession(ctx, false);
  return inCookies(ctx, grant);
}

/** The session that `signOutBrowser` would end. The cookie may be an old copy, so this proves nothing. */
export function cookieSession(ctx: Context): Promise<Presented | undefined> {
  return findByRefreshToken(ctx, refreshCookie(ctx) ?? "", isSignIn);
}

/** Who is signed in in this browser, by the refresh cookie, which is not spent. It reads the database. */
export async function browserSession(ctx: Context): Promise<LiveSession | undefined> {
  const found = await cookieSession(ctx);
  // An older token may be a copy. A refresh, which the sign-in page makes, will find out.
  return found?.use === "current" || found?.use === "race" ? found : undefined;
}

/**
 * A token from the cookie is answered in the cookie, whatever was asked. A refusal clears none:
 * another tab may have signed in while this request was on its way.
 */
export async function refreshSession(
  ctx: Context,
  request: RefreshRequest,
): Promise<DeliveredGrant> {
  const refresh_token = withoutMark(request.refresh_token);
  if (refresh_token && request.mode !== "cookie") return refresh(ctx, refresh_token);
  refuseCrossSite(ctx.headers, ctx.config);
  return inCookies(ctx, await refresh(ctx, refresh_token || refreshCookie(ctx)));
}

/** Ends the session named by the body, else by the bearer token, else by the cookies. */
export async function logOut(ctx: Context, request: LogoutRequest): Promise<void> {
  const refresh_token = withoutMark(request.refresh_token);
  const everywhere = request.everywhere ?? false;
  if (refresh_token) return signOutByRefreshToken(ctx, refresh_token, everywhere);

  const cookie = refreshCookie(ctx);
  const touchesCookies = cookie !== undefined || usesCookie(ctx.headers);
  if (touchesCookies) refuseCrossSite(ctx.headers, ctx.config);

  const user =
    cookie && usesCookie(ctx.headers)
      ? undefined
      : await authenticate(ctx, ctx.headers).catch((error: unknown) => {
          if (cookie && !hasCode(error, "unavailable")) return undefined;
          throw error;
        });
  // A module's token outlives its session, so it would only seem to have been withdrawn.
  if (
    user &&
    (bearerKindOf(ctx, ctx.headers) || (everywhere && (await sessionKind({ ...ctx, user }))))
  )
    throw takesSignIn("sign out this way");
  if (user) await signOut(ctx, user, user.sessionId, everywhere);
  // Also after a bearer token: a cookie that is cleared must not leave a session of its own behind.
  await endCookieSession(ctx, everywhere && !user);
  if (touchesCookies) clearCookies(ctx);
}

/** The caller must have made sure that the person wants it, since any site can link to a route. */
export async function signOutBrowser(ctx: Context): Promise<void> {
  if (refreshCookie(ctx) === undefined) return;
  await endCookieSession(ctx, false);
  clearCookies(ctx);
}

async function endCookieSession(ctx: Context, everywhere: boolean): Promise<void> {
  const { refresh: token, passedOver } = sessionCookies(ctx, ctx.headers);
  if (token) await endSessionOf(ctx, token, everywhere);
  // Another installation's token ends nothing here. One of ours, misjudged, must not come back later.
  if (passedOver) await endSessionOf(ctx, passedOver, false);
}

/** A cookie that names no session is no error, unless it was the only proof for ending all of them. */
async function endSessionOf(ctx: Context, token: string, everywhere: boolean): Promise<void> {
  await signOutByRefreshToken(ctx, token, everywhere).catch((error: unknown) => {
    if (everywhere || !hasCode(error, "refresh_invalid")) throw error;
  });
}

function inCookies(ctx: Context, { refresh_token, ...grant }: IssuedGrant): DeliveredGrant {
  setCookie(ctx, "access", grant.token, grant.expires_in);
  setCookie(ctx, "refresh", withMark(ctx, ctx.headers, refresh_token), grant.refresh_expires_in);
  return grant;
}

function clearCookies(ctx: Context): void {
  setCookie(ctx, "access", "", 0);
  setCookie(ctx, "refresh", "", 0);
}

export function refreshCookie(ctx: Context): string | undefined {
  return sessionCookies(ctx, ctx.headers).refresh;
}

function setCookie(ctx: Context, kind: CookieKind, value: string, maxAge: number): void {
  const { publicUrl } = ctx.config;
  const secure = isHttps(publicUrl);
  const attributes = { httpOnly: true, sameSite: "lax", secure, path: "/", maxAge } as const;
  const name = cookieName(kind, publicUrl, sessionCookies(ctx, ctx.headers).suffix);
  ctx.setHeader("set-cookie", serialize(name, value, attributes));
}
