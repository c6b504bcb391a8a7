export const WEBHOOK_LIMITS = {
  endpoints: 20,
  url: 2000,
  description: 200,
  eventTypes: 200,
  /** How long a replaced secret may go on signing, and how long it does unless told. */
  overlapSeconds: 7 * 86_400,
  usualOverlapSeconds: 86_400,
  timeoutSeconds: 10,
  replyBytes: 1024,
  deliveredDays: 7,
  deliveredPerEndpoint: 10_000,
  undeliveredDays: 30,
} as const;
