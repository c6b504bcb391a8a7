import type { ReactNode } from "react";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { Notice } from "../../index.ts";
import { troubleOf, WebhookLink } from "./health.tsx";
import { trpc } from "./trpc.ts";

export default function OverviewNotice(): ReactNode {
  const all = trpc.webhooks.list.useQuery({ limit: WEBHOOK_LIMITS.endpoints }).data?.data ?? [];
  return all.filter(troubleOf).map((webhook) => (
    <Notice key={webhook.id} tone="warning">
      The webhook <WebhookLink webhook={webhook} isInText /> needs attention. {troubleOf(webhook)}
    </Notice>
  ));
}
