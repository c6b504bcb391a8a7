export const API_KEY_EVENTS: Record<string, string> = {
  api_key_created: "API key created",
  api_key_deleted: "API key deleted",
};
