import { claimedName, subject } from "../../../../shared/modules/providers/claims.ts";
import type { Dialect } from "./dialect.ts";
import { verifiedEmail } from "./email.ts";

export const GOOGLE = "https://accounts.google.com";

export const google: Dialect = {
  server: GOOGLE,
  issuers: [GOOGLE],
  scope: "openid email profile",
  canAskAgain: false,
  isAlias: (iss) => `https://${iss}` === GOOGLE,
  read: async ({ claims }) => ({
    issuer: GOOGLE,
    subject: subject.parse(claims.sub),
    email: verifiedEmail(claims.email, claims.email_verified),
    name: claimedName.parse(claims.name),
    // A private Google account can have a company's address, and keeps it after its owner has left.
    domain: typeof claims.hd === "string" ? claims.hd.toLowerCase() : undefined,
  }),
};
