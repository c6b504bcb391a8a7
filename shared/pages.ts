/** The URL of every page outside the optional features, which name their own. */
export const PATHS = {
  home: "/",
  signIn: "/login",
  signUp: "/register",
  setup: "/setup",
  forgotPassword: "/forgot-password",
  resetPassword: "/reset-password",
  verifyEmail: "/verify-email",
  acceptInvitation: "/accept-invitation",
  account: "/account",
  overview: "/admin",
  users: "/admin/users",
  user: "/admin/users/:id",
  invitations: "/admin/invitations",
  audit: "/admin/audit",
  mail: "/admin/mail",
  keys: "/admin/keys",
} as const;

/** Whether `path` is that page. In a page, `:name` stands for any one segment. */
export function isPathOf(page: string, path: string): boolean {
  const [wanted, given] = [segmentsOf(page), segmentsOf(path)];
  return (
    wanted.length === given.length &&
    wanted.every((segment, index) =>
      segment.startsWith(":") ? given[index] !== "" : segment === given[index],
    )
  );
}

function segmentsOf(path: string): string[] {
  return path.replace(/\/$/, "").split("/");
}
