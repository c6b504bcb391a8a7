import { claimedName } from "../../../../shared/modules/providers/claims.ts";
import { z } from "../../../index.ts";
import type { Dialect } from "./dialect.ts";
import { domainOf, verifiedEmail } from "./email.ts";

export const GITHUB = "https://github.com";

const user = z.object({ id: z.int().positive(), name: z.unknown().optional() });
const emails = z.array(
  z.object({ email: z.string(), verified: z.boolean(), primary: z.boolean() }),
);

/** Plain OAuth: there is no ID token, so its API says who the access token belongs to. */
export const github: Dialect = {
  server: {
    issuer: `${GITHUB}/login/oauth`,
    authorization_endpoint: `${GITHUB}/login/oauth/authorize`,
    token_endpoint: `${GITHUB}/login/oauth/access_token`,
  },
  issuers: [GITHUB],
  scope: "user:email",
  canAskAgain: false,
  async read({ get }, domains) {
    // The profile's own `email` is often null, and does not say whether it is verified.
    const [profile, listed] = await Promise.all([
      get("https://api.github.com/user").then(user.parse),
      get("https://api.github.com/user/emails?per_page=100").then(emails.parse),
    ]);
    const email = listed
      .toSorted((a, b) => Number(b.primary) - Number(a.primary))
      .flatMap((entry) => verifiedEmail(entry.email, entry.verified) ?? [])
      .find((address) => domains?.includes(domainOf(address) ?? "") ?? true);
    const name = claimedName.parse(profile.name);
    // By number, since a login can be given up, and then taken by someone else.
    return { issuer: GITHUB, subject: String(profile.id), email, name, domain: domainOf(email) };
  },
};
