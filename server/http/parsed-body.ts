import type { IncomingMessage } from "node:http";
import { type ParsedUrlQueryInput, stringify as stringifyForm } from "node:querystring";
import { Readable } from "node:stream";
import type { FastifyInstance } from "fastify";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import { badBody } from "./body.ts";

/** A host's body parser, such as `express.json()`, leaves only its result. This writes that out again. */
export function restoreParsedBodies(server: FastifyInstance): void {
  server.addHook("preParsing", (request, _reply, payload, done) => {
    const raw: IncomingMessage & { body?: unknown } = request.raw;
    if (!raw.readableEnded) return done(null, payload);
    try {
      const bytes = bytesOf(raw);
      // Fastify compares this with Content-Length, which is that of the body as it was sent.
      const receivedEncodedLength = Number(raw.headers["content-length"] ?? bytes.length);
      done(
        null,
        Object.assign(Readable.from([bytes], { objectMode: false }), { receivedEncodedLength }),
      );
    } catch (error) {
      done(error as Error);
    }
  });
}

function bytesOf({ body, headers }: IncomingMessage & { body?: unknown }): Buffer {
  const hadNone = !headers["transfer-encoding"] && !Number(headers["content-length"]);
  if (hadNone || Buffer.isBuffer(body)) return hadNone ? Buffer.alloc(0) : (body as Buffer);
  if (body === undefined) {
    const cause = new Error(
      "Something read the request's body before gatehouse.handler, and left no `request.body`. Mount the handler before it; in Fastify, from an onRequest hook.",
    );
    throw new GatehouseError("internal", { cause });
  }
  const [type = ""] = (headers["content-type"] ?? "").toLowerCase().split(";");
  // It has been decoded, whatever its charset was.
  if (type) headers["content-type"] = type;
  const isForm = type.includes("urlencoded");
  const text = typeof body === "string" ? body : isForm ? formOf(Object(body)) : jsonOf(body);
  // A parser puts U+FFFD for each byte that it cannot decode, which would make two passwords one.
  if (text.includes(isForm ? "%EF%BF%BD" : "\uFFFD")) throw badBody("is not valid UTF-8 text");
  return Buffer.from(text);
}

function formOf(values: ParsedUrlQueryInput): string {
  // `curl -d` labels JSON as a form. Read as one, it has lost its + & and =, perhaps from a password.
  if (Object.keys(values).some((name) => name.includes('"'))) {
    const message = "Label a JSON body with Content-Type: application/json.";
    throw new GatehouseError("unsupported_media_type", { message });
  }
  return stringifyForm(values);
}

function jsonOf(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    throw badBody(`is nested more than ${LIMITS.jsonDepth} levels deep`);
  }
}
