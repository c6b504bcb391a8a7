import { type ErrorKind, GatehouseError } from "../../index.ts";

export const LAST_OWNER: ErrorKind = {
  code: "last_owner",
  status: 409,
  message: "An organisation needs an owner. Make another first, or delete the organisation.",
};

export const ALREADY_MEMBER: ErrorKind = {
  code: "already_member",
  status: 409,
  message: "This person is a member already.",
};

export const WRONG_ACCOUNT: ErrorKind = {
  code: "wrong_account",
  status: 403,
  message: "This invitation is for another email address. Sign in with that one.",
};

export const TOO_MANY_ORGANIZATIONS: ErrorKind = {
  code: "too_many_organizations",
  status: 409,
  message: "This account is at its limit of organisations.",
};

export const TOO_MANY_MEMBERS: ErrorKind = {
  code: "too_many_members",
  status: 409,
  message: "This organisation is at its limit of members.",
};

export const TOO_MANY_INVITATIONS: ErrorKind = {
  code: "too_many_invitations",
  status: 409,
  message: "This organisation is at its limit of open invitations.",
};

export function pastLimit(kind: ErrorKind, limit: number): GatehouseError {
  return new GatehouseError(kind, { message: `${kind.message} The limit is ${limit}.` });
}

export function forbidden(message: string): GatehouseError {
  return new GatehouseError("forbidden", { message });
}
