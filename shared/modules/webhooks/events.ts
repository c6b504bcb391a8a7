export const WEBHOOK_EVENTS: Record<string, string> = {
  webhook_created: "Webhook added",
  webhook_changed: "Webhook changed",
  webhook_deleted: "Webhook deleted",
  webhook_paused: "Webhook paused",
  webhook_resumed: "Webhook resumed",
  webhook_secret_replaced: "Webhook secret replaced",
};
