import type { Section } from "./check.ts";
import { checkAdmin, checkConnection, checkMigrations, checkWriting } from "./database.ts";
import { checkAppSecret, checkSigningKeys } from "./keys.ts";
import { checkMailServer, checkMailTls, checkSender, checkVerification } from "./mail.ts";
import { checkFeatures, checkProxy, checkPublicUrl } from "./serving.ts";
import { checkStuckMail } from "./stuck-mail.ts";

const STORAGE = ["DATABASE_URL", "DATA_DIR"];

export const SECTIONS: Section[] = [
  {
    title: "Serving",
    settings: ["PUBLIC_URL", "HOST", "TRUST_PROXY"],
    checks: [checkPublicUrl, checkProxy, checkFeatures],
  },
  {
    title: "Database",
    settings: STORAGE,
    checks: [checkConnection, checkMigrations, checkWriting, checkAdmin],
  },
  {
    title: "Secret and keys",
    settings: [...STORAGE, "APP_SECRET", "APP_SECRET_PREVIOUS", "JWT_PRIVATE_KEY", "JWT_SECRET"],
    checks: [checkAppSecret, checkSigningKeys],
  },
  {
    title: "Mail",
    settings: ["SMTP_URL", "MAIL_FROM"],
    checks: [checkMailServer, checkMailTls, checkSender, checkVerification, checkStuckMail],
  },
];
