import { claimedName, subject } from "../../../../shared/modules/providers/claims.ts";
import type { Dialect } from "./dialect.ts";
import { domainOf, verifiedEmail } from "./email.ts";

export function openId(issuer: string): Dialect {
  return {
    server: issuer,
    issuers: [issuer],
    scope: "openid email profile",
    canAskAgain: true,
    async read({ claims, userInfo }) {
      // OIDC Core section 5.4 puts these at the userinfo endpoint, and many put them in the token
      // too. An address and its flag must come from the same place.
      const about = claims.email && "email_verified" in claims ? claims : await userInfo();
      const email = verifiedEmail(about.email, about.email_verified);
      const name = claimedName.parse(about.name ?? claims.name);
      return { issuer, subject: subject.parse(claims.sub), email, name, domain: domainOf(email) };
    },
  };
}
