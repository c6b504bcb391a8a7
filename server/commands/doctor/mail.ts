import type { Config } from "../../config.ts";
import { mailFolder } from "../../mail/folder.ts";
import { createMailer, isPermanent } from "../../mail/mailer.ts";
import type { SmtpServer } from "../../mail/smtp-url.ts";
import { openTransport } from "../../mail/transport.ts";
import { createLogger } from "../../runtime/logger.ts";
import { codeOf, messageOf } from "../../runtime/messages.ts";
import { isLoopback } from "../../settings/loopback.ts";
import { type Check, type Finding, fault, ok, warning } from "./check.ts";

export const checkMailServer: Check = async ({ config, mailTo }) => {
  const { smtpUrl, publicUrl } = config;
  if (!smtpUrl) {
    const message = `No mail is sent: it is written to ${mailFolder(config)}. Set SMTP_URL.`;
    return [mailTo ? fault(message) : warning(message)];
  }
  try {
    const connected = await connect(smtpUrl, publicUrl);
    return mailTo ? [connected, await sendTest(config, mailTo)] : [connected];
  } catch (error) {
    const { host } = new URL(smtpUrl.url);
    return [fault(`Cannot send through ${host} (${messageOf(error)}). ${remedyFor(error)}`)];
  }
};

async function connect(server: SmtpServer, publicUrl: string): Promise<Finding> {
  const { host, username } = new URL(server.url);
  const verify = async (extra: object): Promise<boolean> => {
    const options = { ...server.options, ...extra };
    return (await openTransport({ ...server, options }, publicUrl)).verify();
  };
  await verify({});
  if (!username) return ok(`Connected to ${host}, with no login.`);
  // nodemailer skips the login, without a word, where the server offers none.
  if (await verify({ forceAuth: true }).catch(() => false)) return ok(`Logged in to ${host}.`);
  return warning(
    `${host} offers no login, so the one in SMTP_URL is not used. Check the port, or remove the login.`,
  );
}

async function sendTest(config: Config, to: string): Promise<Finding> {
  const text = `The server at ${config.publicUrl} can send mail. \`gatehouse doctor\` sent this as a test.`;
  await createMailer(config, await createLogger("silent"))({ to, subject: "A test mail", text });
  return ok(`The server accepted a mail for ${to}. See that it arrives.`);
}

function remedyFor(error: unknown): string {
  if (isPermanent(error)) return "Check the address after --mail-to.";
  if (/^E(NO)?AUTH$/.test(codeOf(error))) {
    return "Check the user and password in SMTP_URL, and percent-encode them.";
  }
  if (/^E(ENVELOPE|MESSAGE)$/.test(codeOf(error))) {
    return "Check that this login may send as MAIL_FROM, and has quota left.";
  }
  if (/certificate/i.test(messageOf(error))) {
    return "Use the host that the certificate names, or give its authority in NODE_EXTRA_CA_CERTS, which Node reads from the environment and not from .env.";
  }
  return "Check the host and port in SMTP_URL: smtps:// usually goes with 465, and smtp:// with 587.";
}

export const checkMailTls: Check = ({ config: { smtpUrl } }) => {
  if (!smtpUrl) return [];
  const { protocol, hostname } = new URL(smtpUrl.url);
  if (isLoopback(hostname)) return [];
  if (smtpUrl.options.tls.rejectUnauthorized === false) {
    return [
      warning(
        "SMTP_URL accepts any certificate. Remove tls.rejectUnauthorized, and use NODE_EXTRA_CA_CERTS.",
      ),
    ];
  }
  if (protocol === "smtps:" || smtpUrl.options.requireTLS) return [];
  return [
    warning(
      "Reset links and the login may travel in clear text. Use smtps://, or add ?requireTLS=true to SMTP_URL.",
    ),
  ];
};

export const checkSender: Check = ({ config: { smtpUrl, mailFrom } }) => {
  if (!smtpUrl || mailFrom) return [];
  return [
    warning(
      "Mail comes from no-reply at the host of PUBLIC_URL, which many servers refuse. Set MAIL_FROM.",
    ),
  ];
};

export const checkVerification: Check = ({ config: { smtpUrl, requireVerifiedEmail } }) => {
  if (smtpUrl || !requireVerifiedEmail) return [];
  return [
    warning(
      "REQUIRE_VERIFIED_EMAIL is on, but new users get no link and cannot sign in. Set SMTP_URL.",
    ),
  ];
};
