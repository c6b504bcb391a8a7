import type { JWTPayload } from "jose";
import { GatehouseError } from "../../shared/errors.ts";

/** What a verified token says. Gatehouse's own tokens have `uid` and `sid`. */
export interface Claims extends JWTPayload {
  exp: number;
  /** In lower case. Empty if the token has none. */
  roles: readonly string[];
  /** The user's id. */
  uid?: number;
  /** The session's id. */
  sid?: number | string;
  /** In an OAuth access token: the app that holds it. */
  client_id?: string;
  /** In an OAuth access token: what the app was granted, with spaces between. */
  scope?: string;
  /** In an organisation token: the organisation, and the user's roles in it. */
  org_id?: number;
  org_roles?: readonly string[];
}

/** Frozen, because every request that sends the same token is handed the same object. */
export function toClaims(payload: JWTPayload & { exp: number }): Readonly<Claims> {
  const given: unknown[] = Array.isArray(payload.roles) ? payload.roles : [payload.roles];
  const roles = given.filter((role) => typeof role === "string").map((role) => role.toLowerCase());
  return deepFreeze(Object.assign(payload, { roles }));
}

function deepFreeze<Value extends object>(value: Value): Value {
  for (const part of Object.values(value))
    if (typeof part === "object" && part !== null) deepFreeze(part);
  return Object.freeze(value);
}

/** Throws `forbidden` unless the holder has at least one of the roles. */
export function requireAnyRole(holder: Pick<Claims, "roles">, roles: readonly string[]): void {
  if (!roles.some((role) => holder.roles.includes(role.trim().toLowerCase()))) {
    const diagnosis = `The token has none of these roles: ${roles.join(", ")}.`;
    throw new GatehouseError("forbidden", { lacksRole: true, diagnosis });
  }
}
