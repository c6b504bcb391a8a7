import type { CoreErrorCode } from "../../../shared/errors.ts";
import { errorResponses, json, SIGNED_IN, TOKEN_ERRORS } from "./responses.ts";

const text = { type: "string" };
const keys = { type: "array", items: { type: "object" } };

function object(properties: object): object {
  return json({ type: "object", properties, required: Object.keys(properties) });
}

function get(
  operationId: string,
  summary: string,
  success: object,
  errors: CoreErrorCode[],
  more = {},
): object {
  const responses = { 200: { description: "Success", ...success }, ...errorResponses(errors) };
  return { get: { operationId, summary, tags: ["services"], security: [], responses, ...more } };
}

function query(name: string, description: string): object[] {
  return [{ name, in: "query", description, schema: text }];
}

/** The routes that are no procedures. */
export const PLAIN_PATHS: Record<string, object> = {
  "/protected": get(
    "protected",
    "Check a token",
    {
      content: { "text/plain": { schema: text } },
      headers: {
        "X-Auth-Subject": { schema: text },
        "X-Auth-User-Id": { schema: text },
        "X-Auth-Roles": { schema: text },
      },
    },
    ["invalid_input", ...TOKEN_ERRORS, "forbidden", "cross_site_request", "unavailable"],
    {
      tags: ["auth"],
      security: SIGNED_IN,
      parameters: query("role", "Any of these, separated by commas"),
    },
  ),
  "/.well-known/jwks.json": get("jwks", "Read the public keys", object({ keys }), ["unavailable"]),
  "/api/v1/revocations": get(
    "revocations",
    "Follow the sessions that have ended",
    object({
      data: { type: "array", items: { type: "integer" } },
      cursor: text,
      has_more: { type: "boolean" },
      issuer: text,
      audience: text,
      keys,
    }),
    ["invalid_input", "unavailable"],
    { parameters: query("cursor", "From the last reply") },
  ),
  "/health": get("health", "Check that the process runs", object({ status: text }), []),
  "/ready": get("ready", "Check that it reaches its database", object({ status: text }), [
    "unavailable",
  ]),
};
