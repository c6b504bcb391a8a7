import { organizationOf } from "../../shared/organization-claims.ts";
import type { Authenticator } from "./authenticator.ts";

/**
 * Give this to a guard in place of the verifier, and it takes only organisation tokens: with any one
 * of these roles in the organisation, if some are given. The guard's own roles remain site roles.
 */
export function inOrganization(verifier: Authenticator, ...roles: string[]): Authenticator {
  return {
    async authenticate(headers, ...siteRoles) {
      const claims = await verifier.authenticate(headers, ...siteRoles);
      organizationOf(claims, ...roles);
      return claims;
    },
  };
}
