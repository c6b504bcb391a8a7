import { fieldError } from "../../shared/errors.ts";
import type { Config } from "../config.ts";

/** Anyone can ask for a mail to anyone, so its link may lead on only to an origin that is listed. */
export function checkReturnUrl(
  { publicUrl, corsOrigins }: Pick<Config, "publicUrl" | "corsOrigins">,
  given: string | null | undefined,
): string | undefined {
  if (!given) return undefined;
  const url = URL.canParse(given, publicUrl) ? new URL(given, publicUrl) : undefined;
  const isWeb = url && /^https?:$/.test(url.protocol) && !url.username && !url.password;
  if (isWeb && [new URL(publicUrl).origin, ...corsOrigins].includes(url.origin)) return url.href;
  throw fieldError(
    "invalid_input",
    "return",
    "Must be on the origin of PUBLIC_URL or APP_URL, or one in CORS_ORIGINS.",
  );
}
