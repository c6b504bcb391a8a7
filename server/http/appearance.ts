import type { FastifyInstance } from "fastify";
import { notFound } from "../../shared/errors.ts";
import type { Config } from "../config.ts";
import { escapeHtml } from "../runtime/html.ts";

type Look = Pick<Config, "basePath" | "appName" | "appLogo" | "languages">;

/** The logo, and the pages' texts in each language. */
export function appearanceRoutes(server: FastifyInstance, { appLogo, languages }: Look): void {
  const options = { config: { quiet: true } };

  if (appLogo) {
    server.get("/logo", options, (_request, reply) =>
      reply
        .type(appLogo.type)
        .header("cache-control", "public, max-age=86400")
        // An SVG is a document when it is opened by itself, and would then run script on this origin.
        .header(
          "content-security-policy",
          "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:",
        )
        .send(appLogo.bytes),
    );
  }

  server.get<{ Params: { file: string } }>("/locales/:file", options, async ({ params }, reply) => {
    const code = languages.codes.find((each) => `${each}.json` === params.file);
    if (!code) throw notFound("language");
    const { mail: _mail, ...forPages } = languages.catalogue(code);
    reply.header("cache-control", "no-cache");
    return forPages;
  });
}

/** Gives a built page what must be right before its script runs. */
export function dressPage(html: string, { basePath, appName, appLogo, languages }: Look): string {
  // By functions, since a `$` in a name would otherwise be a pattern.
  return html
    .replace('<base href="/"', () => `<base href="${basePath}/"`)
    .replace(/<html lang="[^"]*"/, () => `<html lang="${languages.fallback}"`)
    .replace(/<title>[^<]*/, (old) => (appName ? `<title>${escapeHtml(appName)}` : old))
    .replace(/<link rel="icon"(?:"[^"]*"|[^">])*>/, (old) =>
      appLogo ? `<link rel="icon" href="${appLogo.url}" type="${appLogo.type}" />` : old,
    );
}
