import { ERRORS, type ErrorCode } from "../../../shared/errors.ts";

export const SIGNED_IN: object[] = [{ bearer: [] }, { cookie: [] }];

export const TOKEN_ERRORS: ErrorCode[] = [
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
    request_id: { type: "string" },
  },
  required: ["error", "code", "request_id"],
};

export function json(schema: unknown): object {
  return { content: { "application/json": { schema } } };
}

/** One response for each status, which lists the codes that it can carry. */
export function errorResponses(codes: ErrorCode[]): Record<number, object> {
  const statuses = new Set(codes.map((code) => ERRORS[code].status));
  return Object.fromEntries(
    [...statuses].map((status) => {
      const own = [...new Set(codes)].filter((code) => ERRORS[code].status === status);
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
