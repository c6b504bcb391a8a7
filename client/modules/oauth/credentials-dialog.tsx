import { Button, Code, Group, Modal, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { CopyButton, Notice, useModuleFacts } from "../../index.ts";

export interface Credentials {
  client_id: string;
  client_secret?: string;
}

/** What to type into the app. Only its button closes it, since the secret cannot be shown again. */
export function CredentialsDialog({
  client_id,
  client_secret,
  onClose,
}: Credentials & { onClose: () => void }): ReactNode {
  const { issuer } = useModuleFacts<{ issuer: string }>("oauth");
  return (
    <Modal
      opened
      onClose={onClose}
      title="Give these to the app"
      closeOnClickOutside={false}
      closeOnEscape={false}
      withCloseButton={false}
      centered
      zIndex={260}
      classNames={{ title: "dialog-title" }}
    >
      <Stack>
        <Copyable label="Issuer" text={issuer} />
        <Copyable label="Client ID" text={client_id} />
        {client_secret && (
          <>
            <Copyable label="Client secret" text={client_secret} />
            <Notice tone="warning">Copy the secret now. It is not shown again.</Notice>
          </>
        )}
        <Button onClick={onClose}>Done</Button>
      </Stack>
    </Modal>
  );
}

export function Copyable({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <Stack role="group" aria-label={label} gap={2}>
      <Text size="sm" fw={500}>
        {label}
      </Text>
      <Group gap="xs" wrap="nowrap">
        <Code flex={1} p={6} className="wrap-anywhere">
          {text}
        </Code>
        <CopyButton text={text} />
      </Group>
    </Stack>
  );
}
