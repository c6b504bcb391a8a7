import type { JWTPayload } from "jose";
import { GatehouseError } from "../../shared/errors.ts";

/** What a verified token says. Gatehouse's own tokens have every property named here. */
export interface Claims extends JWTPayload {
  exp: number;
  /** In lower case. Empty if the token has none. */
  roles: readonly string[];
  /** The user's id. */
  uid?: number;
  /** The session's id. */
  sid?: number | string;
}

/** Frozen, because every request that sends the same token is handed the same object. */
export function toClaims(payload: JWTPayload & { exp: number }): Readonly<Claims> {
  const roles = [payload.roles].flat().filter((role) => typeof role === "string");
  return deepFreeze(Object.assign(payload, { roles: roles.map((role) => role.toLowerCase()) }));
}

function deepFreeze<Value>(value: Value): Value {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}

/** Throws `forbidden` unless the holder has at least one of the roles. */
export function requireAnyRole(holder: Pick<Claims, "roles">, roles: readonly string[]): void {
  if (!roles.some((role) => holder.roles.includes(role.trim().toLowerCase()))) {
    throw new GatehouseError("forbidden");
  }
}
