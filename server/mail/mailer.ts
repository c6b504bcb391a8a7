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
async function compose(
  { mailFrom, appName, publicUrl }: Config,
  { to, subject, text, html }: Mail,
) {
  const { default: MimeNode } = await import("nodemailer/lib/mime-node");
  const node = new MimeNode(html ? "multipart/alternative" : "text/plain; charset=utf-8").setHeader(
    {
      From: {
        name: mailFrom?.name || appName || "",
        address: mailFrom?.address ?? `no-reply@${new URL(publicUrl).hostname}`,
      },
      To: { name: "", address: to },
      Subject: subject,
      "Auto-Submitted": "auto-generated",
    },
  );
  const [encoding, lines] = encodeText(text);
  const envelope = { ...node.getEnvelope(), use8BitMime: true };
  if (!html) {
    node.setHeader("Content-Transfer-Encoding", encoding);
    return { envelope, raw: `${node.buildHeaders()}\r\n\r\n${lines}\r\n` };
  }
  const headers = `Content-Type: text/plain; charset=utf-8\r\nContent-Transfer-Encoding: ${encoding}`;
  node.createChild("text/plain").setRaw(`${headers}\r\n\r\n${lines}\r\n`);
  node
    .createChild("text/html; charset=utf-8")
    .setHeader("Content-Transfer-Encoding", "base64")
    .setContent(html);
  return { envelope, raw: (await node.build()).toString() };
}

/** As it is, unless a line would pass SMTP's limit (RFC 5322 section 2.1.1). */
function encodeText(text: string): [encoding: string, lines: string] {
  const lines = text.split(/\r\n|[\r\n]/);
  const body = lines.join("\r\n");
  if (lines.some((line) => Buffer.byteLength(line) > 998))
    return ["base64", Buffer.from(body).toString("base64").replace(/.{76}/g, "$&\r\n")];
  return [/^\p{ASCII}*$/u.test(text) ? "7bit" : "8bit", body];
}
