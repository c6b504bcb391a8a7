import { type CoreErrorCode, type ErrorKind, errorKind } from "../../../shared/errors.ts";

export const SIGNED_IN: object[] = [{ bearer: [] }, { cookie: [] }];

export const TOKEN_ERRORS: CoreErrorCode[] = [
  "token_missing",
  "token_invalid",
  "token_expired",
  "token_revoked",
];

export const ERROR_SCHEMA: object = {
  type: "object",
  properties: {
    error: { type: "string", description: "A sentence for people" },
    code: { type: "string", description: "Stable, for programs" },
    fields: { type: "object", additionalProperties: { type: "string" } },
    mfa_token: { type: "string", description: "For the next step of a sign-in" },
    factors: { type: "array", items: { type: "string" } },
    request_id: { type: "string" },
  },
  required: ["error", "code", "request_id"],
};

export function json(schema: unknown): object {
  return { content: { "application/json": { schema } } };
}

/** One response for each status, which lists the codes that it can carry. */
export function errorResponses(errors: (CoreErrorCode | ErrorKind)[]): Record<number, object> {
  const kinds = errors.map(errorKind);
  const statuses = new Set(kinds.map(({ status }) => status));
  return Object.fromEntries(
    [...statuses].map((status) => {
      const own = [...new Set(kinds.flatMap((kind) => (kind.status === status ? kind.code : [])))];
      const schema = {
        allOf: [{ $ref: "#/components/schemas/Error" }],
        properties: { code: { enum: own } },
      };
      return [
        status,
        { description: own.map((code) => `\`${code}\``).join(", "), ...json(schema) },
      ];
    }),
  );
}
