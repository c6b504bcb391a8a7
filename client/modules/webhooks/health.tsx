import { Anchor, Badge } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import type { PauseReason, Webhook } from "../../../shared/modules/webhooks/schemas.ts";

export const LIST_PATH = "/admin/webhooks";

const PAUSED: Record<PauseReason, string> = {
  admin: "An admin has paused it.",
  failing: "It was paused, since every try failed for a day.",
  gone: "It was paused, since it answered 410 Gone.",
};

const events = (count: number): string =>
  count === 1 ? "1 event" : `${count.toLocaleString("en")} events`;

/** What an admin should know of it, in sentences. Empty if all is well. */
export function troubleOf({ pause_reason, held, failing_since, failed }: Webhook): string {
  const days = WEBHOOK_LIMITS.undeliveredDays;
  return [
    pause_reason &&
      `${PAUSED[pause_reason]} It holds ${events(held)} until it is resumed, each for up to ${days} days.`,
    !pause_reason && failing_since && "Its deliveries are failing, and are being retried.",
    failed > 0 && `${events(failed)} could not be delivered in a day of retries.`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function StateBadge({ paused, failing_since, failed }: Webhook): ReactNode {
  const [label, color] = paused
    ? ["Paused", "gray"]
    : failing_since || failed > 0
      ? ["Failing", "red"]
      : ["Active", "green"];
  return (
    <Badge color={color} miw="max-content">
      {label}
    </Badge>
  );
}

export function WebhookLink({
  webhook,
  isInText,
}: {
  webhook: Webhook;
  isInText?: boolean;
}): ReactNode {
  return (
    <Anchor
      component={Link}
      to={`${LIST_PATH}/${webhook.id}`}
      inherit
      fw={500}
      {...(isInText && { c: "inherit", underline: "always" })}
    >
      <bdi>{webhook.description || webhook.url}</bdi>
    </Anchor>
  );
}
