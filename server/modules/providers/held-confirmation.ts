import { parse, serialize } from "cookie";
import { type Context, hasCode, type Identity, isHttps, requireConfirmed } from "../../index.ts";

// A redirect has no body to carry a confirmation in, and its URL may lead to another app. So the
// confirmation waits in a cookie, which someone who has only stolen the access token does not have.

const NAME = "gatehouse_confirmation";
const SECONDS = 300;
/** Not `/`, or an app that shares this host would be sent it along with the session's cookies. */
const PATHS = ["/api/v1/identities", "/trpc"];

export function holdConfirmation({ config, setHeader }: Context, confirmation: string): void {
  const secure = isHttps(config.publicUrl);
  for (const path of PATHS) {
    const attributes = { httpOnly: true, sameSite: "lax", secure, maxAge: SECONDS } as const;
    const cookie = serialize(NAME, confirmation, { ...attributes, path: config.basePath + path });
    setHeader("set-cookie", cookie);
  }
}

/** Null unless it is this session's, and still good. */
export async function collectConfirmation(
  ctx: Context & { user: Identity },
): Promise<string | null> {
  const confirmation = parse(String(ctx.headers.cookie ?? ""))[NAME];
  if (!confirmation) return null;
  try {
    await requireConfirmed(ctx, { confirmation });
    return confirmation;
  } catch (error) {
    if (hasCode(error, "confirmation_invalid")) return null;
    throw error;
  }
}
