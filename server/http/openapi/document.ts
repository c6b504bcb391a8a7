import { z } from "zod";
import type { CoreErrorCode, ErrorKind } from "../../../shared/errors.ts";
import { cookieName } from "../../auth/cookies.ts";
import type { Config } from "../../config.ts";
import { manifest } from "../../runtime/package-root.ts";
import type { Meta } from "../../trpc/procedures.ts";
import {
  type Endpoint,
  endpointsOf,
  inputSchemaOf,
  type JsonSchema,
  type Operation,
  successStatus,
} from "../operations.ts";
import { PLAIN_PATHS } from "./plain-routes.ts";
import { ERROR_SCHEMA, errorResponses, json, SIGNED_IN, TOKEN_ERRORS } from "./responses.ts";

/** OpenAPI 3.1, from the schemas and guards that the routes themselves run. */
export function openApiDocument(operations: Operation[], config: Config): object {
  const schemas: Record<string, unknown> = { Error: ERROR_SCHEMA };
  const paths: Record<string, Record<string, unknown>> = {};
  for (const operation of operations) {
    for (const endpoint of endpointsOf(operation)) {
      const path = endpoint.url.replace(/:(\w+)/g, "{$1}");
      paths[path] = {
        ...paths[path],
        [endpoint.method.toLowerCase()]: describe(operation, endpoint, schemas),
      };
    }
  }

  const { name, version, description } = manifest();
  return {
    openapi: "3.1.0",
    info: { title: name, version, description },
    servers: [{ url: config.basePath || "/" }],
    // Swagger draws only the rows in view of so long a list, so what a newcomer tries goes first.
    paths: { "/login": {}, "/protected": {}, ...paths, ...PLAIN_PATHS },
    components: {
      schemas,
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer", bearerFormat: "JWT" },
        cookie: { type: "apiKey", in: "cookie", name: cookieName("access", config.publicUrl) },
      },
    },
  };
}

function describe(
  operation: Operation,
  { method, url }: Endpoint,
  schemas: Record<string, unknown>,
): object {
  const { name, meta, output } = operation;
  const variant = method === "PUT" ? ".put" : url === meta.rest?.alias ? ".alias" : "";
  const success = output instanceof z.ZodVoid ? {} : json(outputSchema(output, schemas));
  return {
    operationId: name + variant,
    summary: meta.summary,
    description: describeGuard(meta),
    tags: [meta.rest?.path.split("/")[1]],
    security: { required: SIGNED_IN, optional: [...SIGNED_IN, {}], none: [] }[meta.token ?? "none"],
    ...describeInput(inputSchemaOf(operation), { method, url }),
    responses: {
      [successStatus(operation)]: { description: "Success", ...success },
      ...(meta.rest?.emptyStatus && { [meta.rest.emptyStatus]: { description: "Success" } }),
      ...errorResponses(errorsOf(operation, { method, url })),
    },
  };
}

function describeInput(
  { properties = {}, required = [] }: JsonSchema,
  { method, url }: Endpoint,
): object {
  const inPath = (name: string): boolean => url.split("/").includes(`:${name}`);
  const parameters = Object.entries(properties)
    .filter(([name]) => inPath(name) || method === "GET")
    .map(([name, schema]) => ({
      name,
      in: inPath(name) ? "path" : "query",
      required: required.includes(name),
      schema,
    }));

  const inBody = Object.entries(properties).filter(([name]) => method !== "GET" && !inPath(name));
  if (inBody.length === 0) return { parameters };
  const needed = required.filter((name) => !inPath(name));
  const body = { type: "object", properties: Object.fromEntries(inBody), required: needed };
  return { parameters, requestBody: { required: needed.length > 0, ...json(body) } };
}

function errorsOf(
  { meta, input }: Operation,
  { method, url }: Endpoint,
): (CoreErrorCode | ErrorKind)[] {
  const writes = method !== "GET";
  const implied: [applies: unknown, ...codes: CoreErrorCode[]][] = [
    [input, "invalid_input"],
    [meta.token, ...TOKEN_ERRORS],
    [meta.token && writes, "cross_site_request"],
    [meta.roles ?? meta.organizationRoles, "forbidden"],
    [url.includes(":"), "not_found"],
    [writes, "too_large", "unsupported_media_type"],
    [true, "rate_limited", "unavailable"],
  ];
  return [
    ...(meta.errors ?? []),
    ...implied.flatMap(([applies, ...codes]) => (applies ? codes : [])),
  ];
}

/** Moves the schemas that have an `id` into the document's components. */
function outputSchema(output: z.ZodType, schemas: Record<string, unknown>): unknown {
  const converted = z.toJSONSchema(z.object({ output }), {
    // A later release may add a field, so a client must not be told that there are no others.
    override({ jsonSchema }) {
      if (jsonSchema.additionalProperties === false) delete jsonSchema.additionalProperties;
    },
  });
  const { $defs, properties }: JsonSchema = JSON.parse(
    JSON.stringify(converted).replaceAll('"#/$defs/', '"#/components/schemas/'),
  );
  Object.assign(schemas, $defs);
  return properties?.output;
}

function describeGuard({ roles, organizationRoles }: Meta): string | undefined {
  if (!organizationRoles) return roles && `Needs the role ${roles.join(" or ")}.`;
  const which = organizationRoles.join(" or ");
  return `Needs an organisation token${which && ` with the role ${which}`}.`;
}
