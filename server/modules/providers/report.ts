import {
  browserSession,
  type Context,
  GatehouseError,
  noticePage,
  PATHS,
  type PlainReply,
  redirectTo,
} from "../../index.ts";
import type { Errand } from "./flow.ts";

/** Tells the person in the browser what went wrong, and the log why. */
export async function report(
  ctx: Context,
  provider: string | undefined,
  errand: Errand | undefined,
  thrown: unknown,
): Promise<PlainReply> {
  const error = logged(ctx, provider, thrown);
  const { publicUrl } = ctx.config;
  const live = await browserSession(ctx).catch(() => undefined);
  if (errand ? errand.purpose === "sign-in" : !live) {
    const url = new URL(publicUrl + PATHS.signIn);
    if (errand?.returnTo) url.searchParams.set("return", errand.returnTo);
    // The page would otherwise send someone who is signed in straight on.
    if (live) url.searchParams.set("prompt", "login");
    const { mfa_token, factors } = error.nextStep ?? {};
    const nextStep = mfa_token ? `&mfa_token=${mfa_token}&factors=${factors?.join()}` : "";
    url.hash = `error=${encodeURIComponent(error.code)}${nextStep}`;
    return redirectTo(url);
  }
  // Any page may have asked for a link or a confirmation, and few would show an error.
  const back = errand?.returnTo ?? publicUrl + PATHS.account;
  return noticePage(
    ctx,
    error.status,
    (t) => ({
      title: t(`providers.failed.${errand?.purpose ?? "unknown"}`),
      paragraphs: [t([`errors.${error.code}`, "errors.provider_failed"])],
      link: { label: t("providers.back"), url: back },
    }),
    [live?.account.locale],
  );
}

function logged(
  { log, requestId }: Context,
  name: string | undefined,
  thrown: unknown,
): GatehouseError {
  const about = { request_id: requestId, provider: name?.slice(0, 32) };
  if (!(thrown instanceof GatehouseError)) {
    log.error({ ...about, err: thrown }, "A visit to a provider failed");
    return new GatehouseError("internal");
  }
  const line = { ...about, code: thrown.code, cause: thrown.message };
  log[thrown.status >= 500 ? "warn" : "info"](line, "A visit to a provider ended without success");
  return thrown;
}
