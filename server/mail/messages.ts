export interface Message {
  subject: string;
  text: string;
}

interface Facts {
  /** The host of PUBLIC_URL. */
  site: string;
  publicUrl: string;
  username: string;
  /** Empty in a mail that has no link. */
  token: string;
}

const IGNORE = "If you did not ask for this, ignore this mail.";

function notice(subject: string, { site, username, publicUrl }: Facts): Message {
  return {
    subject: `${subject} at ${site}`,
    text: `${subject} for the account ${username} at ${site}.\n\nIf you did not expect this, tell an administrator, and reset your password:\n\n${publicUrl}/forgot-password`,
  };
}

/** Plain text, in which the username is all that a user chose. */
export const MESSAGES = {
  verify: ({ site, username, publicUrl, token }: Facts): Message => ({
    subject: `Verify your address at ${site}`,
    text: `Open this link to verify that this is the address of the account ${username} at ${site}:\n\n${publicUrl}/verify-email#token=${token}\n\nIt works once, for 24 hours. If that account is not yours, do not open it.`,
  }),
  change: ({ site, username, publicUrl, token }: Facts): Message => ({
    subject: `Verify your new address at ${site}`,
    text: `Open this link to make this the address of the account ${username} at ${site}:\n\n${publicUrl}/verify-email#token=${token}\n\nIt works once, for 24 hours. If that account is not yours, do not open it.`,
  }),
  reset: ({ site, username, publicUrl, token }: Facts): Message => ({
    subject: `Reset your password at ${site}`,
    text: `Open this link to choose a new password for the account ${username} at ${site}:\n\n${publicUrl}/reset-password#token=${token}\n\nIt works once, for 30 minutes. ${IGNORE}`,
  }),
  already_registered: ({ site, username, publicUrl }: Facts): Message => ({
    subject: `You already have an account at ${site}`,
    text: `Someone tried to register this address at ${site}, where it belongs to the account ${username}. If you do not know its password, choose a new one:\n\n${publicUrl}/forgot-password\n\n${IGNORE}`,
  }),
  password_changed: (facts: Facts): Message => notice("The password was changed", facts),
  totp_enabled: (facts: Facts): Message => notice("Two-step sign-in was turned on", facts),
  totp_disabled: (facts: Facts): Message => notice("Two-step sign-in was turned off", facts),
  wrong_codes: ({ site, username, publicUrl }: Facts): Message => ({
    subject: `Someone may know your password at ${site}`,
    text: `Someone gave the right password for the account ${username} at ${site}, and then several wrong two-step codes.\n\nIf that was not you, reset your password now. That stops them, and ends any wait that their guesses have caused:\n\n${publicUrl}/forgot-password`,
  }),
  email_changed: ({ site, username }: Facts): Message => ({
    subject: `The address was changed at ${site}`,
    text: `The account ${username} at ${site} no longer uses this address.\n\nIf you did not expect this, tell an administrator.`,
  }),
};

export type MailKind = keyof typeof MESSAGES;
