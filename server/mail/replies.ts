interface SmtpError {
  responseCode?: number;
  response?: string;
  command?: string;
  code?: string;
}

/**
 * The subjects and details of RFC 3463 that blame the recipient (a bad or moved address, a domain
 * that takes no mail, a disabled mailbox) or the message (its size or content). The rest are about
 * the sender, the route, the server or its policy, which can all be mended while the mail waits.
 */
const FINAL_STATUS = /^5\.(1\.([1-46]|10)|2\.[13]|3\.4|6\.\d+)$/;
const MAILBOX_FULL = "5.2.2";

/** How servers that send no enhanced status code say that the fault is on our side. */
const BLAMES_SENDER =
  /relay|auth|log ?in|sender|sending|from|verified|quota|limit|\brate\b|too many|tls|helo|ehlo|block|[^a-z]listed|blacklist|policy|denied|suspend/i;

/** A refusal of this recipient or this message, which no retry will change. */
export function isPermanent(error: unknown): boolean {
  const { responseCode = 0, response = "", command, code } = (error ?? {}) as SmtpError;
  const isAboutRecipient = command === "RCPT TO";
  if (responseCode < 500 || !(isAboutRecipient || command === "DATA")) return false;

  const status = /^\d{3}[ -]#?([245]\.\d{1,3}\.\d{1,3})\b/.exec(response)?.[1];
  // After DATA, Exchange says this of the sender's own mailbox.
  if (status === MAILBOX_FULL) return isAboutRecipient;
  if (status && status !== "5.0.0") return FINAL_STATUS.test(status);

  if (BLAMES_SENDER.test(response.replace(/\S*@\S*/g, ""))) return false;
  // RFC 5321 section 4.2.3. EMESSAGE means that the server has seen the message itself.
  if (isAboutRecipient) return [550, 551, 553].includes(responseCode);
  return code === "EMESSAGE" && [550, 552, 554].includes(responseCode);
}
