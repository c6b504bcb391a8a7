import { GatehouseError } from "./errors.ts";

/** The organisation that a token is for, and its holder's roles there. */
export interface OrganizationAccess {
  id: number;
  roles: readonly string[];
}

const INCLUDED = new Map([
  ["owner", ["admin", "member"]],
  ["admin", ["member"]],
]);

/** In an organisation an owner is an admin too, and an admin a member. Other names stand alone. */
export function hasOrganizationRole(held: readonly string[], wanted: string): boolean {
  return held.some((role) => role === wanted || INCLUDED.get(role)?.includes(wanted));
}

/**
 * Throws `forbidden` unless these are an organisation token's claims, with one of the roles if some
 * are given. Site roles count for nothing.
 */
export function organizationOf(
  claims: Readonly<Record<string, unknown>>,
  ...roles: string[]
): OrganizationAccess {
  const { org_id: id, org_roles: held } = claims;
  if (typeof id !== "number" || !Array.isArray(held)) {
    const message = "This takes an organisation token. Get one at POST /organizations/:id/token.";
    throw new GatehouseError("forbidden", { message });
  }
  const isHeld = (role: string): boolean => hasOrganizationRole(held, role.trim().toLowerCase());
  if (roles.length === 0 || roles.some(isHeld)) return { id, roles: held };
  const diagnosis = `The token has none of these roles in its organisation: ${roles.join(", ")}.`;
  throw new GatehouseError("forbidden", { lacksRole: true, diagnosis });
}
