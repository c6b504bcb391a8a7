export const OAUTH_PAGES = {
  consent: "/consent",
  device: "/device",
  signOut: "/sign-out",
  clients: "/admin/oauth-clients",
} as const;
