import {
  type Context,
  findSession,
  noticePage,
  type PlainReply,
  redirectTo,
  signOut,
} from "../../index.ts";
import { cookieHolder, setCookie } from "./app-cookie.ts";
import type { App } from "./apps.ts";

export const SIGN_OUT_PATH = "/.gatehouse/logout";

/** It ends the sign-in itself. Were that left, the next click would open the app again. */
export async function signOutAt(ctx: Context, app: App): Promise<PlainReply> {
  // Apps link to it, so it must take a GET. Another site's link only leads to the question.
  if (!comesFrom(app, ctx.headers)) {
    return noticePage(ctx, 403, (t) => ({
      title: t("proxy.signOutTitle"),
      paragraphs: [t("proxy.signOutAbout")],
      link: { label: t("proxy.signOut"), url: app.origin + SIGN_OUT_PATH },
    }));
  }
  const holder = await cookieHolder(ctx, app, ctx.headers);
  // Read anew, since the app passes to a new parent when its user signs in again.
  const live = holder && (await findSession(ctx, holder.session.id));
  if (live) await signOut(ctx, live.account, live.session.parent_id ?? live.session.id, false);
  ctx.setHeader("set-cookie", setCookie(app, "", 0));
  return redirectTo(`${app.origin}/`);
}

function comesFrom({ origin }: App, headers: Context["headers"]): boolean {
  const site = headers["sec-fetch-site"];
  if (site) return site === "same-origin" || site === "none";
  return `${headers.origin ?? headers.referer ?? origin}/`.startsWith(`${origin}/`);
}
