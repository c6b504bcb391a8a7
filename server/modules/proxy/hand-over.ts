import {
  BrowserBinding,
  browserSession,
  type Context,
  HOUR,
  hasCode,
  MINUTE,
  networkOf,
  noticePage,
  PATHS,
  type PlainReply,
  type PlainRequest,
  redirectTo,
  Tickets,
} from "../../index.ts";
import { openApp } from "./app-cookie.ts";
import { type App, settings } from "./apps.ts";
import { percentEncoded } from "./visitor.ts";

// A sign-in reaches an app's host in three steps: `begin` and `finish` on that host, and between
// them `vouch` on Gatehouse's, which alone sees the session's cookie.

export const VOUCH_PATH = "/proxy/sign-in";
export const CALLBACK_PATH = "/.gatehouse/callback";

/** The URL is escaped twice on its way, and must leave the sign-in page's `return` under its limit. */
const LONGEST_INLINE_URI = 1000;

interface HandOver {
  origin: string;
  uri: string;
  /** The mark of the browser that began it. */
  browser: string;
  isSecondTry: boolean;
  userId: number;
  parentId: number;
}

const HAND_OVERS = new Tickets<HandOver>("hand-over", MINUTE);
const LONG_URIS = new Tickets<string>("long URL", HOUR);
const BROWSER = new BrowserBinding("gatehouse_visit", HOUR);

/** It stores nothing for a URL of ordinary length, since every crawler comes this way. */
export async function begin(
  ctx: Context,
  { origin }: App,
  rawUri: string,
  isSecondTry = false,
): Promise<PlainReply> {
  // Node reads a header's bytes as Latin-1.
  const uri = rawUri.replace(/[^!-~]+/g, (run) => percentEncoded(Buffer.from(run, "latin1")));
  const { mark, cookie } = BROWSER.begin(ctx.headers, origin);
  const query = new URLSearchParams({ app: origin, browser: mark });
  if (encodeURIComponent(uri).length <= LONGEST_INLINE_URI) query.set("uri", uri);
  else {
    await ctx.rateLimit(networkOf(ctx.address));
    query.set("long", await LONG_URIS.issue(ctx, uri));
  }
  if (isSecondTry) query.set("again", "1");
  ctx.setHeader("set-cookie", cookie);
  return redirectTo(`${ctx.config.publicUrl}${VOUCH_PATH}?${query}`);
}

export async function vouch(ctx: Context, { query }: PlainRequest): Promise<PlainReply> {
  const { publicUrl, basePath } = ctx.config;
  const app = settings.of(ctx.config).bySpelling.get(query.get("app") ?? "");
  const [long, browser] = [query.get("long"), query.get("browser") ?? ""];
  const uri = (long ? await LONG_URIS.read(ctx, long) : query.get("uri")) ?? "/";
  // With its slash first, nothing in the path can name another host.
  if (!app || !/^\/[!-~]*$/.test(uri) || !/^[\w-]{43}$/.test(browser)) {
    return noticePage(ctx, 400, (t) => ({
      title: t("proxy.failed"),
      paragraphs: [t("proxy.badLink")],
    }));
  }

  const live = await browserSession(ctx);
  if (!live) {
    const back = new URLSearchParams({ return: `${basePath}${VOUCH_PATH}?${query}` });
    return redirectTo(`${publicUrl}${PATHS.signIn}?${back}`);
  }
  const [userId, parentId] = [live.account.id, live.session.id];
  const { origin } = app;
  const handOver = { origin, uri, browser, isSecondTry: query.has("again"), userId, parentId };
  return redirectTo(
    `${origin}${CALLBACK_PATH}?ticket=${await HAND_OVERS.issue(ctx, handOver, userId)}`,
  );
}

export async function finish(ctx: Context, app: App, query: URLSearchParams): Promise<PlainReply> {
  await ctx.rateLimit(networkOf(ctx.address));
  // Spent before all else: it may be bound to the browser of whoever sent this person the link.
  const handOver = await HAND_OVERS.spend(ctx, query.get("ticket") ?? "");
  if (handOver?.origin !== app.origin) return failed(ctx, "expired", `${app.origin}/`);

  const wanted = app.origin + handOver.uri;
  if (!BROWSER.holds(ctx.headers, app.origin, handOver.browser)) {
    // The sign-in may have taken long, or gone on in another browser by way of a mail.
    return handOver.isSecondTry
      ? failed(ctx, "noCookie", wanted)
      : begin(ctx, app, handOver.uri, true);
  }
  try {
    ctx.setHeader("set-cookie", await openApp(ctx, app, handOver));
  } catch (error) {
    // They have signed out meanwhile, so the app will send them to sign in.
    if (!hasCode(error, "token_revoked")) throw error;
  }
  return redirectTo(wanted);
}

function failed(ctx: Context, why: "expired" | "noCookie", url: string): Promise<PlainReply> {
  return noticePage(ctx, 400, (t) => ({
    title: t("proxy.failed"),
    paragraphs: [t(`proxy.${why}`)],
    link: { label: t("proxy.tryAgain"), url },
  }));
}
