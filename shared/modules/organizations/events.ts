export const ORGANIZATION_EVENTS = {
  organization_created: "Organisation created",
  organization_changed: "Organisation changed",
  organization_deleted: "Organisation deleted",
  organization_member_added: "Joined an organisation",
  organization_member_removed: "Left an organisation",
  organization_roles_changed: "Roles in an organisation changed",
  organization_invitation_sent: "Invited to an organisation",
  organization_invitation_revoked: "Organisation's invitation withdrawn",
} as const;
