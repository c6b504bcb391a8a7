import { Group } from "@mantine/core";
import type { ReactNode } from "react";
import { useNavigate, useParams } from "react-router";
import type { Webhook } from "../../../shared/modules/webhooks/schemas.ts";
import {
  ActionButton,
  Badges,
  DeleteButton,
  DialogButton,
  Facts,
  Loaded,
  NotFound,
  Notice,
  Page,
  Section,
  Time,
} from "../../index.ts";
import { Deliveries, REFRESH_MS } from "./deliveries.tsx";
import { LIST_PATH, StateBadge, troubleOf } from "./health.tsx";
import { ReplaceSecret } from "./secret.tsx";
import { trpc } from "./trpc.ts";
import { WebhookForm } from "./webhook-form.tsx";

export default function WebhookPage(): ReactNode {
  const { id = "" } = useParams();
  return /^[1-9]\d{0,14}$/.test(id) ? <Details id={Number(id)} /> : <NotFound />;
}

function Details({ id }: { id: number }): ReactNode {
  const query = trpc.webhooks.get.useQuery({ id }, { refetchInterval: REFRESH_MS });
  return (
    <Loaded query={query}>
      {(webhook) => (
        <Page title={webhook.description || new URL(webhook.url).host}>
          {troubleOf(webhook) && <Notice tone="warning">{troubleOf(webhook)}</Notice>}
          <Section title="Endpoint">
            <Facts facts={factsOf(webhook)} />
            <Actions webhook={webhook} />
          </Section>
          <Deliveries webhook={webhook} />
        </Page>
      )}
    </Loaded>
  );
}

function factsOf(webhook: Webhook): Record<string, ReactNode> {
  const { url, events, failing_since, previous_secret_until, lost } = webhook;
  return {
    URL: url,
    Events: events ? <Badges labels={events} /> : "All",
    State: <StateBadge {...webhook} />,
    ...(failing_since && { "Failing since": <Time iso={failing_since} /> }),
    ...(previous_secret_until && {
      "Old secret": (
        <>
          Signs too until <Time iso={previous_secret_until} />
        </>
      ),
    }),
    ...(lost > 0 && {
      "Lost events": `${lost}, which grew too old before they could be delivered`,
    }),
  };
}

function Actions({ webhook }: { webhook: Webhook }): ReactNode {
  const { id, paused } = webhook;
  const navigate = useNavigate();
  const update = trpc.webhooks.update.useMutation();
  const remove = trpc.webhooks.delete.useMutation({ onSuccess: () => navigate(LIST_PATH) });
  return (
    <Group gap="xs">
      <ActionButton
        variant={paused ? "filled" : "default"}
        action={() => update.mutateAsync({ id, paused: !paused })}
      >
        {paused ? "Resume" : "Pause"}
      </ActionButton>
      <DialogButton
        label="Edit"
        title="Edit webhook"
        dialog={(close) => (
          <WebhookForm
            initial={webhook}
            label="Save"
            close={close}
            onSubmit={(fields) => update.mutateAsync({ id, ...fields }).then(close)}
          />
        )}
      />
      <DialogButton
        label="Replace secret"
        title="Replace the signing secret"
        dialog={(close) => <ReplaceSecret id={id} close={close} />}
      />
      <DeleteButton what="this webhook" onConfirm={() => remove.mutateAsync({ id })}>
        Its deliveries are deleted too, with any events that it has not been sent yet.
      </DeleteButton>
    </Group>
  );
}
