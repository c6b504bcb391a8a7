import type { Label, Queue } from "../outbox/outbox.ts";
import { MAIL_TOPICS } from "./mail.ts";

/** A request has no subject until it has become a mail. */
export function labelOfMail({ to, subject }: { to: string; subject?: string }): Label {
  return { recipient: to, subject: subject ?? null };
}

export const MAIL_QUEUE: Queue = {
  name: "mail",
  topics: Object.values(MAIL_TOPICS).flatMap(({ request, mail }) => [request, mail]),
  label: labelOfMail,
};
