import { BrowserBinding, type Context, MINUTE, randomToken, SECOND, Tickets } from "../../index.ts";
import type { Person, Provider } from "./dialects/dialect.ts";
import { failure } from "./errors.ts";
import { blameProvider } from "./faults.ts";
import { authorizationUrl, type Challenge, exchange } from "./protocol.ts";

const LIFETIME_MS = 15 * MINUTE;
/** How far a provider's clock may be behind ours. */
const CLOCK_TOLERANCE_MS = 30 * SECOND;

/** The session that asked for a link or a confirmation. */
export interface Asker {
  userId: number;
  sessionId: number;
  passwordVersion: number;
}

/** Why someone is sent to a provider. */
export type Errand = Pick<Challenge, "freshSince"> & { returnTo: string | undefined } & (
    | { purpose: "sign-in" }
    | { purpose: "link" | "confirm"; asker: Asker }
  );

export type Flow = Errand & Challenge & { provider: string; browser: string };

const STATES = new Tickets<Flow>("provider", LIFETIME_MS);
const BROWSER = new BrowserBinding("gatehouse_provider", LIFETIME_MS);

/** Returns the provider's URL, which works only in the browser that is given this reply. */
export async function beginFlow(ctx: Context, provider: Provider, errand: Errand): Promise<string> {
  const request = { ...errand, verifier: randomToken(), nonce: randomToken() };
  const url = await authorizationUrl(ctx, provider, request).catch(blameProvider);
  const { mark, cookie } = BROWSER.begin(ctx.headers, ctx.config.publicUrl);
  const flow = { ...request, provider: provider.name, browser: mark };
  const userId = errand.purpose === "sign-in" ? undefined : errand.asker.userId;
  url.searchParams.set("state", await STATES.issue(ctx, flow, userId));
  ctx.setHeader("set-cookie", cookie);
  return url.href;
}

export async function resumeFlow(ctx: Context, query: URLSearchParams): Promise<Flow> {
  const flow = await STATES.spend(ctx, query.get("state") ?? "");
  if (!flow) throw failure("provider_expired");
  return flow;
}

/** Who has come back, if the settings let them in. */
export async function finishFlow(
  ctx: Context,
  provider: Provider,
  flow: Flow,
  query: URLSearchParams,
): Promise<Person> {
  const { dialect, domains } = provider;
  // Or one provider could have another's code sent to it (RFC 9700 section 4.4).
  if (flow.provider !== provider.name)
    throw failure("provider_failed", `The flow began with ${flow.provider}.`);
  if (!BROWSER.holds(ctx.headers, ctx.config.publicUrl, flow.browser))
    throw failure("provider_other_browser");

  const answer = await exchange(ctx, provider, flow, query).catch(blameProvider);
  const person = await dialect.read(answer, domains).catch(blameProvider);
  if (!dialect.issuers.includes(person.issuer))
    throw failure("provider_not_allowed", `The tenant of ${person.issuer} is not listed.`);
  if (domains && !domains.includes(person.domain ?? "")) {
    const why = person.domain ? `${person.domain} is not listed.` : "It vouched for no domain.";
    throw failure("provider_not_allowed", why);
  }
  // The request to ask again went through the browser, which could have taken it out.
  if (flow.freshSince !== undefined && dialect.canAskAgain) {
    const provedAt = (answer.claims.auth_time ?? 0) * SECOND;
    if (provedAt < flow.freshSince - CLOCK_TOLERANCE_MS)
      throw failure("provider_not_fresh", "The ID token's auth_time is missing or old.");
  }
  return person;
}
