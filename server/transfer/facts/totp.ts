import { messageOf } from "../../runtime/messages.ts";
import { toText } from "../columns/values.ts";
import { type Row, read, refusal } from "./row.ts";
import { hasHappened } from "./standing.ts";

interface Settings {
  kind?: string;
  algorithm?: string;
  digits?: string;
  period?: string;
}

/** The secret in base32. A factor that cannot come along refuses the row, so that none vanishes. */
export function readTotp(row: Row): string | undefined {
  const cells = row.all("totp_secret");
  const flags = row.all("totp_enabled");
  const required = flags.find((cell) => read(cell, hasHappened));
  const [first] = cells;
  if (!first) {
    if (!required) return undefined;
    const remedy = `To import it without, add --ignore ${required.column}`;
    throw refusal(required, `it has a second factor, whose secret the file lacks. ${remedy}`);
  }
  if (flags.length > 0 && !required) return void row.drop(first, "its set-up was never finished");

  const [secret, ...others] = cells.map((cell) => {
    try {
      return read(cell, toSecret);
    } catch (error) {
      throw new Error(`${messageOf(error)}. To import it without, add --ignore ${cell.column}`);
    }
  });
  const rival = cells[others.findIndex((other) => other !== secret) + 1];
  if (!rival || rival === first) return secret;
  throw refusal(rival, `${first.column} holds another secret. Choose one with --ignore`);
}

/** Codes made with other settings would never match. */
export function totpFault(settings: Settings): string | undefined {
  const { kind = "totp", algorithm = "SHA1", digits = "6", period = "30" } = settings;
  const isUsual = /^totp (hmac)?sha-?1 6 30$/i.test(`${kind} ${algorithm} ${digits} ${period}`);
  return isUsual ? undefined : "only TOTP with SHA-1, six digits and 30 seconds is supported";
}

export function toSecret(value: unknown): string {
  let text = toText(value);
  if (/^otpauth:/i.test(text) && URL.canParse(text)) {
    const { host: kind, searchParams } = new URL(text);
    const fault = totpFault({ ...Object.fromEntries(searchParams), kind });
    if (fault) throw new Error(fault);
    text = searchParams.get("secret") ?? "";
  }
  const secret = text.replace(/[\s-]|=+$/g, "").toUpperCase();
  if (/^[A-Z2-7]{16,256}$/.test(secret)) return secret;
  throw new Error("it is not a TOTP secret in base32, and may be encrypted");
}
