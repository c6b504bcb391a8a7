import { randomBytes } from "node:crypto";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Config } from "../config.ts";
import { SECOND } from "../runtime/clock.ts";
import type { Logger } from "../runtime/logger.ts";
import type { Message } from "./messages.ts";

export interface Mail extends Message {
  to: string;
}

export type Mailer = (mail: Mail) => Promise<void>;

const TIMEOUTS = {
  dnsTimeout: 10 * SECOND,
  connectionTimeout: 10 * SECOND,
  greetingTimeout: 10 * SECOND,
  socketTimeout: 20 * SECOND,
};

/** nodemailer is loaded with the first mail, since many servers never send one. */
export function createMailer(config: Config, log: Logger): Mailer {
  const { smtpUrl, dataDir } = config;
  return async (mail) => {
    const { envelope, raw } = await compose(config, mail);
    if (!smtpUrl) {
      const path = await writeToFolder(join(dataDir, "mail"), raw);
      log.info({ path }, "SMTP_URL is not set, so a mail was written to a file");
      return;
    }
    const { createTransport } = await import("nodemailer");
    await createTransport({ url: smtpUrl, ...TIMEOUTS }).sendMail({ envelope, raw });
  };
}

/** A refusal of this recipient or this message, which no retry will change. */
export function isPermanent(error: unknown): boolean {
  const { responseCode = 0, command } = error as { responseCode?: number; command?: string };
  // From 550 on: those below, such as a demand to log in, are faults of the settings.
  return responseCode >= 550 && (command === "RCPT TO" || command === "DATA");
}

/** Built by hand from encoded headers, because quoted-printable would break a link across lines. */
async function compose(config: Config, { to, subject, text }: Mail) {
  const { default: MimeNode } = await import("nodemailer/lib/mime-node");
  const node = new MimeNode("text/plain; charset=utf-8").setHeader({
    From: config.mailFrom ?? `no-reply@${new URL(config.publicUrl).hostname}`,
    To: { name: "", address: to },
    Subject: subject,
    "Auto-Submitted": "auto-generated",
    "Content-Transfer-Encoding": /^\p{ASCII}*$/u.test(text) ? "7bit" : "8bit",
  });
  return {
    envelope: { ...node.getEnvelope(), use8BitMime: true },
    raw: `${node.buildHeaders()}\r\n\r\n${text.replaceAll("\n", "\r\n")}\r\n`,
  };
}

async function writeToFolder(folder: string, raw: string): Promise<string> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const name = join(
    folder,
    `${new Date().toISOString().replaceAll(":", "")}-${randomBytes(4).toString("hex")}`,
  );
  await writeFile(`${name}.partial`, raw, { mode: 0o600 });
  await rename(`${name}.partial`, `${name}.eml`);
  return `${name}.eml`;
}
