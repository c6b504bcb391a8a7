export const OAUTH_EVENTS = {
  oauth_client_created: "OAuth client created",
  oauth_client_changed: "OAuth client changed",
  oauth_client_deleted: "OAuth client deleted",
  oauth_secret_replaced: "OAuth client's secret replaced",
  oauth_consent_given: "App connected",
  oauth_consent_withdrawn: "App disconnected",
  oauth_device_approved: "Device approved",
  oauth_code_replayed: "Authorization code replayed",
} as const;
