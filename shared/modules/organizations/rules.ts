import { hasOrganizationRole } from "../../index.ts";

export const ORGANIZATION_LIMITS = {
  name: 64,
  slug: 48,
  rolesPerMember: 10,
  ownedPerUser: 20,
  membershipsPerUser: 100,
  members: 1000,
  openInvitations: 100,
} as const;

export function isOwner(held: readonly string[]): boolean {
  return held.includes("owner");
}

export function isManager(held: readonly string[]): boolean {
  return hasOrganizationRole(held, "admin");
}

/** Whether someone may give these roles, or take them away. Only an owner brings in a new name. */
export function mayGrant(held: readonly string[], roles: readonly string[]): boolean {
  if (isOwner(held)) return true;
  return isManager(held) && roles.every((role) => hasOrganizationRole(held, role));
}
