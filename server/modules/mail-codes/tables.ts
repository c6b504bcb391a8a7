import { createIndex, createTable, type Statement, string, time } from "../../index.ts";

export interface MailCodesTable {
  /** A MAC of what the code is for: signing in at one address, or confirming for one account. */
  subject: string;
  code_mac: string;
  /** Of the link's token. */
  link_mac: string;
  /** It has the address. No route takes it, so it opens nothing. */
  ticket: string;
  expires_at: Date;
}

declare module "../../index.ts" {
  interface Tables {
    auth_mail_codes: MailCodesTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable(
      "auth_mail_codes",
      {
        link_mac: string(64),
        subject: string(64),
        code_mac: string(64),
        ticket: string(64),
        expires_at: time,
      },
      ["link_mac"],
    ),
    createIndex("auth_mail_codes", ["subject"]),
    createIndex("auth_mail_codes", ["expires_at"]),
  ],
];
