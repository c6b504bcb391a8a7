import { startQuery } from "../../../shared/modules/providers/schemas.ts";
import {
  type Context,
  checkReturnUrl,
  counted,
  GatehouseError,
  networkOf,
  PATHS,
  type PlainReply,
  type PlainRequest,
  type PlainRoute,
  parseInput,
  redirectTo,
  signInBrowser,
} from "../../index.ts";
import type { Provider } from "./dialects/dialect.ts";
import { beginFlow, type Errand, type Flow, finishFlow, resumeFlow } from "./flow.ts";
import { holdConfirmation } from "./held-confirmation.ts";
import { finishConfirmation, finishLink } from "./link.ts";
import { report } from "./report.ts";
import { providerNamed } from "./settings.ts";
import { signIn } from "./sign-in.ts";

const PATH = "/api/v1/auth/providers/:name";

// They count themselves against the rate limit, so that its refusal too is shown as a page.
export const routes: PlainRoute[] = [
  { methods: ["GET"], path: `${PATH}/start`, unlimited: true, handle: start },
  { methods: ["GET"], path: `${PATH}/callback`, unlimited: true, handle: callback },
];

async function start(ctx: Context, { params, query }: PlainRequest): Promise<PlainReply> {
  // A fault here is the programmer's, who is better served by the API's error than by a page.
  const input = parseInput(startQuery, Object.fromEntries(query));
  const returnTo = checkReturnUrl(ctx.config, input.return);
  const freshSince = input.prompt && ctx.clock();
  const errand: Errand = { purpose: "sign-in", returnTo, freshSince };
  try {
    await ctx.rateLimit(networkOf(ctx.address));
    return redirectTo(await beginFlow(ctx, requireProvider(ctx, params.name), errand));
  } catch (error) {
    return report(ctx, params.name, errand, error);
  }
}

async function callback(ctx: Context, { params, query }: PlainRequest): Promise<PlainReply> {
  // The URL holds the code, and the next page may be another site's.
  ctx.setHeader("referrer-policy", "no-referrer");
  let flow: Flow | undefined;
  try {
    await ctx.rateLimit(networkOf(ctx.address));
    flow = await resumeFlow(ctx, query);
    const usual = await finish(ctx, requireProvider(ctx, params.name), flow, query);
    return redirectTo(flow.returnTo ?? usual);
  } catch (error) {
    return report(ctx, params.name, flow, error);
  }
}

/** Returns where to go on to, if the flow does not say. */
async function finish(
  ctx: Context,
  provider: Provider,
  flow: Flow,
  query: URLSearchParams,
): Promise<string> {
  const { publicUrl, appUrl } = ctx.config;
  if (flow.purpose === "sign-in") {
    const grant = await counted(ctx, async () =>
      signIn(ctx, provider, await finishFlow(ctx, provider, flow, query)),
    );
    await signInBrowser(ctx, grant);
    if (grant.confirmation) holdConfirmation(ctx, grant.confirmation);
    return appUrl ?? publicUrl + PATHS.home;
  }
  const person = await finishFlow(ctx, provider, flow, query);
  if (flow.purpose === "link") await finishLink(ctx, provider, person, flow.asker);
  else holdConfirmation(ctx, await finishConfirmation(ctx, person, flow.asker));
  return publicUrl + PATHS.account;
}

function requireProvider({ config }: Context, name: string | undefined): Provider {
  const provider = providerNamed(config, name);
  if (!provider) throw new GatehouseError("method_disabled");
  return provider;
}
