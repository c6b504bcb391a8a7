import {
  acceptance,
  email,
  expecting,
  id,
  linkToken,
  listParameters,
  requiredText,
  role,
  time,
  z,
} from "../../index.ts";
import { ORGANIZATION_LIMITS as LIMITS } from "./rules.ts";

export { grant } from "../../index.ts";

const name = requiredText(LIMITS.name).refine(
  (text) => !/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(text),
  "Must be one line of plain text.",
);

const slug = requiredText(LIMITS.slug)
  .toLowerCase()
  .refine(
    // Digits alone would be taken for an id.
    (text) => /^[a-z0-9]+(-[a-z0-9]+)*$/.test(text) && /\D/.test(text),
    "Must be letters a to z and digits, with hyphens between, and not only digits.",
  );

export const roleList = z
  .array(role, expecting("a list of roles"))
  .min(1, "Give at least one role.")
  .max(LIMITS.rolesPerMember, `At most ${LIMITS.rolesPerMember} roles.`)
  .overwrite((given) => [...new Set(given)].sort());

const names = z.array(z.string());
const facts = { id, name: z.string(), slug: z.string(), created_at: time };

// The ids leave `Organization`, `Member` and `Invitation` to an app's own models.

/** `roles` are the caller's. */
export const organization = z.object({ ...facts, roles: names }).meta({ id: "AuthOrganization" });
export type Organization = z.output<typeof organization>;

export const overseenOrganization = z.object({ ...facts, members: z.int() });
export type OverseenOrganization = z.output<typeof overseenOrganization>;

export const member = z
  .object({
    user_id: id,
    username: z.string(),
    name: z.string().nullable(),
    email: z.string().nullable(),
    email_verified: z.boolean(),
    roles: names,
    created_at: time,
  })
  .meta({ id: "AuthOrganizationMember" });
export type Member = z.output<typeof member>;

export const invitation = z
  .object({
    id,
    email: z.string(),
    roles: names,
    invited_by: id,
    created_at: time,
    expires_at: time,
  })
  .meta({ id: "AuthOrganizationInvitation" });
export type Invitation = z.output<typeof invitation>;

export const invitationFacts = z.object({
  organization: z.object({ id, name: z.string() }),
  email: z.string(),
  roles: names,
  /** The sender's email address, if it is verified. */
  sender: z.string().nullable(),
  /** Of the account that has the invited address, if one does. */
  user_id: id.nullable(),
});
export type InvitationFacts = z.output<typeof invitationFacts>;

export const organizationToken = z.object({
  token: z.string(),
  token_type: z.literal("Bearer"),
  expires_in: z.int(),
});

export const newOrganization = z.object({ name, slug: slug.optional() });
export type NewOrganization = z.output<typeof newOrganization>;

export const organizationChanges = z.object({ name, slug }).partial().extend({ id });
export type OrganizationChanges = z.output<typeof organizationChanges>;

export const organizationQuery = z.object(listParameters("name")).prefault({});
export const oversightQuery = z
  .object({ ...listParameters("name"), user_id: id.optional() })
  .prefault({});

export const memberQuery = z.object({ id, ...listParameters("name") });
export const byMember = z.object({ id, user_id: id });
export type ByMember = z.output<typeof byMember>;
export const memberChanges = byMember.extend({ roles: roleList });
export type MemberChanges = z.output<typeof memberChanges>;

export const newInvitation = z.object({ id, email, roles: roleList.default(["member"]) });
export type NewInvitation = z.output<typeof newInvitation>;
export const invitationQuery = z.object({ id, ...listParameters() });
export const byInvitation = z.object({ id, invitation_id: id });
export type ByInvitation = z.output<typeof byInvitation>;

export const byToken = z.object({ token: linkToken });
export const newcomer = acceptance;
export type Newcomer = z.output<typeof newcomer>;
