import { claimedName } from "../../../../shared/modules/providers/claims.ts";
import { z } from "../../../index.ts";
import type { Dialect } from "./dialect.ts";
import { domainOf, verifiedEmail } from "./email.ts";

/** The tenant of all personal accounts. */
export const CONSUMERS = "9188040d-6c67-4c5b-b112-36a304b66dad";

export const guid: z.ZodType<string, string> = z.guid().toLowerCase();

export function issuerOfTenant(tenant: string): string {
  return `https://login.microsoftonline.com/${tenant}/v2.0`;
}

export function microsoft(tenants: string[]): Dialect {
  const [only = "common"] = tenants.length === 1 ? tenants : [];
  return {
    // An app that is registered for one tenant may not use `common`.
    server: issuerOfTenant(only),
    // Any tenant in the world passes `common`, so this list is what keeps the others out.
    issuers: tenants.map(issuerOfTenant),
    scope: "openid email profile",
    canAskAgain: true,
    isAlias: (iss, tid) => typeof tid === "string" && iss === issuerOfTenant(tid),
    async read({ claims, key }) {
      const tenant = guid.parse(claims.tid);
      const issuer = issuerOfTenant(tenant);
      // One key set serves work and personal accounts, and each key says whom it may sign for.
      const signsFor = String(key?.issuer ?? issuer).replace("{tenantid}", tenant);
      if (claims.iss !== issuer || signsFor !== issuer)
        throw new Error("The ID token's issuer, tenant and signing key do not agree.");
      // A tenant's admin can type any address, unless this flag says that the domain is theirs.
      const email = verifiedEmail(claims.email, claims.xms_edov);
      const name = claimedName.parse(claims.name);
      // `sub` differs for each app registration, and `oid` does not.
      return { issuer, subject: guid.parse(claims.oid), email, name, domain: domainOf(email) };
    },
  };
}
