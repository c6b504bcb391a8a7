import { parse as parseForm } from "node:querystring";
import { MIMEType } from "node:util";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";
import { decodeText } from "../runtime/decode-text.ts";
import { messageOf } from "../runtime/messages.ts";
import type { Values } from "./coerce.ts";

const FORM = "application/x-www-form-urlencoded";

export interface Body {
  values: Values;
  /** A form's values are all text. */
  isForm: boolean;
}

/** Reads a REST body: JSON in any Unicode encoding, however curl labelled it, or a form. */
export function readBody(bytes: Buffer | undefined, contentType: string | undefined): Body {
  if (!bytes?.length) return { values: {}, isForm: false };
  const type = mediaType(contentType);
  const isJson = /[/+]json$/.test(type.essence);
  if (!isJson && type.essence !== FORM && type.essence !== "text/plain") {
    throw new GatehouseError("unsupported_media_type");
  }

  const untrimmed = bodyText(bytes, contentType);
  const text = untrimmed.trim();
  if (!text) return { values: {}, isForm: false };
  // `curl -d` labels whatever it is given as a form.
  if (type.essence === FORM && !/^'?[{[]/.test(text) && text.includes("=")) {
    // A file's last line break is no part of the last value, but a space may be a password's.
    return { values: readForm(untrimmed.trimStart().replace(/\r?\n$/, "")), isForm: true };
  }
  return { values: readJsonObject(text), isForm: false };
}

export function bodyText(bytes: Buffer, contentType: string | undefined): string {
  try {
    return decodeText(bytes, mediaType(contentType).params.get("charset") ?? undefined);
  } catch (error) {
    throw badBody(messageOf(error));
  }
}

/** Checked before parsing, so that no parser or schema ever meets a deep value. */
export function refuseDeepJson(text: string): void {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === "\\" ? 1 : 0;
    else if (character === "}" || character === "]") depth--;
    else if ((character === "{" || character === "[") && ++depth > LIMITS.jsonDepth) {
      throw badBody(`is nested more than ${LIMITS.jsonDepth} levels deep`);
    }
  }
}

function mediaType(contentType = FORM): MIMEType {
  try {
    return new MIMEType(contentType);
  } catch {
    throw new GatehouseError("unsupported_media_type");
  }
}

function readJsonObject(text: string): Values {
  refuseDeepJson(text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // Only the position: the parser's own message quotes the text, which may hold a password.
    const position = /at position \d+/.exec(messageOf(error))?.[0];
    throw badBody(position ? `is not valid JSON (${position})` : "is not valid JSON");
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Values;
  throw badBody("must be a JSON object");
}

function readForm(text: string): Values {
  try {
    // A lone % is taken as itself. Escapes that spell no UTF-8 would silently become U+FFFD.
    decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, ""));
  } catch {
    throw badBody("has percent-escapes that are not valid UTF-8");
  }
  return parseForm(text);
}

export function badBody(fault: string): GatehouseError {
  const message = `The body ${fault}.`;
  return new GatehouseError("invalid_input", { message, fields: { body: message } });
}
