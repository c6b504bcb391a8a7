/** Everything that the audit log records, and how the console words it. */
export const AUDIT_EVENTS = {
  signed_in: "Signed in",
  sign_in_failed: "Sign-in failed",
  signed_out: "Signed out",
  sessions_ended: "Sessions ended",
  refresh_replayed: "Refresh token replayed",
  user_created: "Account created",
  user_invited: "Invitation sent",
  invitation_revoked: "Invitation withdrawn",
  user_deleted: "Account deleted",
  user_disabled: "Account disabled",
  user_enabled: "Account enabled",
  name_changed: "Name changed",
  profile_changed: "Profile changed",
  metadata_changed: "Metadata changed",
  email_changed: "Email changed",
  roles_changed: "Roles changed",
  password_changed: "Password changed",
  reset_sent: "Reset link sent",
  email_verified: "Email verified",
  email_unverified: "Email marked as not verified",
  totp_enabled: "Two-step sign-in turned on",
  totp_disabled: "Two-step sign-in turned off",
  recovery_codes_renewed: "Recovery codes renewed",
  recovery_code_used: "Recovery code used",
  sign_in_method_added: "Way to sign in added",
  sign_in_method_removed: "Way to sign in removed",
} as const;

/** One of those above, or a module's own, of up to 32 characters. */
export type AuditEvent = keyof typeof AUDIT_EVENTS | (string & {});
