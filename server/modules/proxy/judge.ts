import {
  type Account,
  type CheckRequest,
  type Context,
  GatehouseError,
  nameOf,
  notFound,
  noticePage,
  type PlainReply,
  refuseCrossSite,
  requireAnyRole,
  type Services,
  usesCookie,
  type Verdict,
} from "../../index.ts";
import { cookieHolder } from "./app-cookie.ts";
import type { App } from "./apps.ts";
import { bearerOf } from "./bearer.ts";
import { type Forwarded, isNavigation, isRead, isWebSocket, readForwarded } from "./forwarded.ts";
import { begin, CALLBACK_PATH, finish } from "./hand-over.ts";
import { SIGN_OUT_PATH, signOutAt } from "./sign-out.ts";
import type { Visitor } from "./visitor.ts";

export async function judge(services: Services, request: CheckRequest): Promise<Verdict> {
  const { headers } = request;
  const asked = readForwarded(services, request);
  const { app, uri, roles } = asked;
  if (uri.startsWith("/.gatehouse/")) return (ctx) => answerOwnPath(ctx, asked);

  // The cookie comes first, since many apps send a bearer token of their own beside it.
  const holder = await cookieHolder(services, app, headers);
  if (holder) {
    if (!isRead(asked) || isWebSocket(headers)) requireSameOrigin(app, headers);
    const lacksRole = roles && !roles.some((role) => holder.roles.includes(role));
    if (lacksRole && isNavigation(asked, headers))
      return (ctx) => explainRefusal(ctx, app, holder.account);
    return letIn(holder, roles, headers);
  }
  if (!usesCookie(headers))
    return letIn(await bearerOf(services, String(headers.authorization)), roles, headers);
  if (isNavigation(asked, headers)) return (ctx) => begin(ctx, app, uri);
  throw new GatehouseError("token_missing", { message: "Sign in, or send a bearer token." });
}

function letIn(
  visitor: Visitor,
  roles: string[] | undefined,
  headers: CheckRequest["headers"],
): string[] {
  if (roles) requireAnyRole(visitor, roles);
  // nginx asks a second time to show the visitor a refusal. A 200 would now pass for the app's own.
  if (headers["x-gatehouse-refused"]) throw new GatehouseError("unavailable");
  return visitor.headers;
}

/** No other origin is trusted here: not another app's, nor one in CORS_ORIGINS. */
function requireSameOrigin({ origin, host }: App, headers: CheckRequest["headers"]): void {
  refuseCrossSite({ ...headers, host }, { publicUrl: origin, corsOrigins: [] });
}

async function answerOwnPath(ctx: Context, { app, uri }: Forwarded): Promise<PlainReply> {
  const { pathname, searchParams } = new URL(app.origin + uri);
  if (pathname === CALLBACK_PATH) return finish(ctx, app, searchParams);
  if (pathname === SIGN_OUT_PATH) return signOutAt(ctx, app);
  throw notFound("page");
}

function explainRefusal(ctx: Context, app: App, account: Account): Promise<PlainReply> {
  const { email, name } = account;
  const who = name && email ? `${name} (${email})` : nameOf(account);
  return noticePage(
    ctx,
    403,
    (t) => ({
      title: t("proxy.noAccess", { host: app.host }),
      paragraphs: [t("proxy.signedInAs", { who }), t("proxy.askAdmin")],
      link: { label: t("proxy.switchUser"), url: app.origin + SIGN_OUT_PATH },
    }),
    [account.locale],
  );
}
