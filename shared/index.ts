// The package's `gatehouse/fields`: what a module's schemas are built from. It runs in a browser too.
export { z } from "zod";
export { confirmation, confirmed } from "./confirmation.ts";
export {
  anyNumber,
  anyText,
  byId,
  description,
  expecting,
  flag,
  id,
  name,
  nothing,
  requiredText,
  stamps,
  text,
  textOrNull,
  time,
  timeInput,
  wholeNumber,
} from "./fields.ts";
export { acceptance } from "./invitations.ts";
export { LIMITS } from "./limits.ts";
export { nameOf } from "./names.ts";
export { hasOrganizationRole } from "./organization-claims.ts";
export { type ListQuery, listParameters, type Page, pageOf } from "./paging.ts";
export {
  belongsTo,
  hasMany,
  type IncludedRow,
  include,
  includedBy,
  type Relation,
  type Relations,
} from "./relations.ts";
export { byMfaToken, grant, linkToken, mode, returnUrl, signUpRequest } from "./sign-in.ts";
export { email, newAccount, role, roles, user } from "./users.ts";
