import { Button, Group, Stack, Text } from "@mantine/core";
import { keepPreviousData } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import type { FailedMail, WaitingMail } from "../../../shared/admin.ts";
import { failureOf } from "../../session/failure.ts";
import { trpc } from "../../session/trpc.ts";
import { ListView, Pager } from "../../ui/list-view.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Page, Section } from "../../ui/page.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";
import { Time } from "../../ui/time.tsx";
import { useList } from "../../ui/use-list.ts";

/** Mail moves on by itself while the page is open. */
const LIVE = { placeholderData: keepPreviousData, refetchInterval: 4000 };

export default function MailPage(): ReactNode {
  return (
    <Page title="Mail" about="Mail that has not gone out. Its text and links are never shown.">
      <Waiting />
      <Failed />
    </Page>
  );
}

function Waiting(): ReactNode {
  const [page, setPage] = useState(1);
  const waiting = trpc.admin.mail.waiting.useQuery({ page, page_size: 10 }, LIVE);
  const retry = trpc.admin.mail.retry.useMutation({ onError: () => void waiting.refetch() });
  const failure = retry.error && failureOf(retry.error);

  const row = (mail: WaitingMail): ReactNode => (
    <MailRow key={mail.id} mail={mail} state={<NextTry {...mail} />}>
      {mail.reason && (
        <Button
          variant="default"
          size="xs"
          flex="none"
          aria-label={`Retry now: ${mail.recipient ?? "unknown recipient"}`}
          onClick={() => retry.mutate({ id: mail.id })}
        >
          Retry now
        </Button>
      )}
    </MailRow>
  );

  return (
    <Section title="Waiting" about="Retried until it is sent or expires.">
      {/* One that is not found has left the list since it was read. */}
      {failure && failure.code !== "not_found" && <Notice tone="error">{failure.message}</Notice>}
      <Loaded query={waiting}>
        {(found) => (
          <>
            {found.total === 0 ? (
              <Empty>No mail is waiting.</Empty>
            ) : (
              <Rows>{found.data.map(row)}</Rows>
            )}
            <Pager page={found} onChange={setPage} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

function NextTry({ next_try_at, expires_at }: WaitingMail): ReactNode {
  return (
    <>
      {next_try_at ? "next try " : "sending now"}
      {next_try_at && <Time iso={next_try_at} />} · expires <Time iso={expires_at} />
    </>
  );
}

function Failed(): ReactNode {
  const list = useList();
  const failed = trpc.admin.mail.failed.useQuery(list.input, LIVE);
  const row = (mail: FailedMail): ReactNode => (
    <MailRow
      key={mail.id}
      mail={mail}
      state={
        <>
          given up <Time iso={mail.failed_at} />
        </>
      }
    />
  );
  return (
    <Section title="Failed" about="Refused for good, or expired. Listed for 7 days.">
      <ListView label="failures" list={list} query={failed}>
        {(mails) => <Rows>{mails.map(row)}</Rows>}
      </ListView>
    </Section>
  );
}

function Rows({ children }: { children: ReactNode }): ReactNode {
  return (
    <Stack component="ul" gap="lg" m={0} p={0}>
      {children}
    </Stack>
  );
}

interface MailRowProps {
  mail: WaitingMail | FailedMail;
  state: ReactNode;
  /** Its action. */
  children?: ReactNode;
}

function MailRow({ mail, state, children }: MailRowProps): ReactNode {
  const { recipient, subject, reason, tries } = mail;
  return (
    <Group component="li" justify="space-between" align="flex-start" gap="xs">
      <Stack gap={2} flex="1 1 16rem" className="wrap-anywhere">
        <Text size="sm" fw={600}>
          {recipient ?? "Unknown recipient"}
        </Text>
        <Text size="sm">{subject ?? "No subject yet"}</Text>
        {reason && (
          <Text size="sm" c="var(--mantine-color-error)">
            {reason}
          </Text>
        )}
        <Text size="xs" c="dimmed">
          {tries === 1 ? "1 try" : `${tries} tries`} · {state}
        </Text>
      </Stack>
      {children}
    </Group>
  );
}
