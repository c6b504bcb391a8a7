import type { Config } from "../config.ts";
import type { Logger } from "../runtime/logger.ts";
import { writeToFolder } from "./folder.ts";
import type { Message } from "./messages.ts";
import { openTransport } from "./transport.ts";

export { isPermanent } from "./replies.ts";

export interface Mail extends Message {
  to: string;
}

export type Mailer = (mail: Mail) => Promise<void>;

export function createMailer(config: Config, log: Logger): Mailer {
  const { smtpUrl, publicUrl } = config;
  return async (mail) => {
    const { envelope, raw } = await compose(config, mail);
    if (!smtpUrl) {
      const path = await writeToFolder(config, raw);
      log.info({ path }, "SMTP_URL is not set, so a mail was written to a file");
      return;
    }
    const transport = await openTransport(smtpUrl, publicUrl);
    await transport.sendMail({ envelope, raw });
  };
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
