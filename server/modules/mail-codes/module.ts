import de from "../../../shared/modules/mail-codes/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/mail-codes/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/mail-codes/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/mail-codes/locales/fr.json" with { type: "json" };
import { LINK_PAGE } from "../../../shared/modules/mail-codes/schemas.ts";
import {
  accountsById,
  MINUTE,
  type Module,
  type Retention,
  sweep,
  type WayInKind,
} from "../../index.ts";
import { confirmWith } from "./confirm.ts";
import { mailCodesRouter } from "./router.ts";
import { migrations } from "./tables.ts";

const EXPIRED: Retention = {
  table: "auth_mail_codes",
  key: "link_mac",
  time: "expires_at",
  keepMs: 0,
};

const wayIn: WayInKind = {
  kind: "mail",
  is: "method",
  choice: "optional",
  async list({ db }, userId) {
    const account = (await accountsById(db, [userId])).get(userId);
    // One that is not verified may be mistyped, and must never be the only way that is left.
    if (!account?.email_verified || account.service) return [];
    return [{ id: 0, name: account.email, is_usable: true, created_at: null, last_used_at: null }];
  },
  confirm: (call, { code }) => confirmWith(call, code),
};

export const mailCodes: Module<typeof mailCodesRouter> = {
  router: mailCodesRouter,
  publicProcedures: ["send", "readLink", "verify"],
  pages: [LINK_PAGE],
  migrations,
  texts: { en, de, fr, es },
  wayIn,
  jobs: [
    {
      name: "delete expired mailed codes",
      pauseMs: 10 * MINUTE,
      run: (services, signal) => sweep(services, signal, [EXPIRED]),
    },
  ],
};
