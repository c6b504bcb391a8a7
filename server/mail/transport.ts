import { isIPv4 } from "node:net";
import { hostname } from "node:os";
import type { Transporter } from "nodemailer";
import { SECOND } from "../runtime/clock.ts";
import type { SmtpServer } from "./smtp-url.ts";

const TIMEOUTS = {
  dnsTimeout: 10 * SECOND,
  connectionTimeout: 10 * SECOND,
  greetingTimeout: 10 * SECOND,
  socketTimeout: 20 * SECOND,
};

/** nodemailer is loaded with the first mail, since many servers never send one. */
export async function openTransport(
  { url, options }: SmtpServer,
  publicUrl: string,
): Promise<Transporter> {
  const { createTransport } = await import("nodemailer");
  return createTransport({ ...TIMEOUTS, name: greetingName(publicUrl), ...options, url });
}

/** The name for EHLO. Strict relays want a full domain name (RFC 5321 sections 4.1.1.1 and 4.1.3). */
export function greetingName(publicUrl: string, machine: string = hostname()): string {
  const host = new URL(publicUrl).hostname;
  const domain = [host, machine].find((name) => name.includes(".") && !isIPv4(name));
  if (domain) return domain;
  return isIPv4(host) ? `[${host}]` : host.replace("[", "[IPv6:");
}
