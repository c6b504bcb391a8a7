import { gzipSync } from "node:zlib";
import type { FastifyInstance } from "fastify";
import { notFound } from "../../shared/errors.ts";
import type { Config } from "../config.ts";
import { escapeHtml } from "../runtime/html.ts";

type Look = Pick<Config, "basePath" | "appName" | "appLogo" | "languages">;

/** A weight of zero is a refusal (RFC 9110 section 12.4.2). */
const TAKES_GZIP = /\bgzip\b(?!\s*;\s*q=0(?!\.0*[1-9]))/i;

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

  // Every first visit waits for one, and compression saves two thirds of it.
  const files = new Map<string, { json: string; gzipped: Buffer }>();
  function fileNamed(name: string): { json: string; gzipped: Buffer } | undefined {
    const code = languages.codes.find((each) => `${each}.json` === name);
    if (code && !files.has(name)) {
      const { mail: _mail, ...forPages } = languages.catalogue(code);
      const json = JSON.stringify(forPages);
      files.set(name, { json, gzipped: gzipSync(json) });
    }
    return files.get(name);
  }

  server.get<{ Params: { file: string } }>("/locales/:file", options, async (request, reply) => {
    const file = fileNamed(request.params.file);
    if (!file) throw notFound("language");
    reply.type("application/json; charset=utf-8").header("cache-control", "no-cache");
    // Added to, since CORS varies by origin.
    reply.header("vary", [reply.getHeader("vary") ?? [], "Accept-Encoding"].flat().join(", "));
    if (!TAKES_GZIP.test(request.headers["accept-encoding"] ?? "")) return file.json;
    reply.header("content-encoding", "gzip");
    return file.gzipped;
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
