import { Group, Stack, Text, TextInput, Title } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import type { User } from "../../../shared/users.ts";
import { PATHS } from "../../app/paths.ts";
import { trpc } from "../../session/trpc.ts";
import { DeviceList } from "../../ui/device-list.tsx";
import { ConfirmButton, DeleteButton } from "../../ui/dialog-button.tsx";
import { edited } from "../../ui/edited.ts";
import { FormDrawer } from "../../ui/form-drawer.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { splitWords, WordsField } from "../../ui/words-field.tsx";

interface Props {
  user: User;
  onClose: () => void;
}

export function UserDrawer({ user, onClose }: Props): ReactNode {
  const update = trpc.users.update.useMutation();
  const form = useForm({
    initialValues: { name: user.name ?? "", email: user.email ?? "", roles: user.roles.join(", ") },
  });

  function save(): Promise<unknown> {
    const { name, email, roles } = edited(form);
    return update.mutateAsync({
      id: user.id,
      name,
      email: email?.trim() === "" ? null : email,
      roles: roles === undefined ? undefined : splitWords(roles),
    });
  }

  return (
    <FormDrawer
      title={user.username}
      form={form}
      onSubmit={save}
      onClose={onClose}
      blame={{ last_admin: "roles" }}
      below={
        <>
          <Sessions user={user} />
          <Access user={user} onClose={onClose} />
        </>
      }
    >
      <TextInput label="Name" autoComplete="off" data-autofocus {...form.getInputProps("name")} />
      <TextInput
        label="Email"
        inputMode="email"
        autoComplete="off"
        {...form.getInputProps("email")}
      />
      <WordsField
        label="Roles"
        description="Separate them with commas. A change signs the user out everywhere."
        {...form.getInputProps("roles")}
      />
    </FormDrawer>
  );
}

function Sessions({ user: { id, username } }: { user: User }): ReactNode {
  const [page, setPage] = useState(1);
  const devices = trpc.users.sessions.useQuery({ id, page, page_size: 5 });
  const end = trpc.users.endSessions.useMutation({ onSuccess: () => setPage(1) });
  return (
    <Stack gap="sm">
      <Group justify="space-between">
        <Title order={3}>Devices</Title>
        <ConfirmButton
          label="End sessions"
          title={`Sign ${username} out everywhere?`}
          size="xs"
          onConfirm={() => end.mutateAsync({ id })}
        >
          Their tokens stop working at once. They can sign in again.
        </ConfirmButton>
      </Group>
      <DeviceList query={devices} onPage={setPage} />
    </Stack>
  );
}

function Access({ user: { id, username, disabled, totp_enabled }, onClose }: Props): ReactNode {
  const update = trpc.users.update.useMutation({ onSuccess: onClose });
  const remove = trpc.users.delete.useMutation({ onSuccess: onClose });
  const resetTotp = trpc.users.resetTotp.useMutation({ onSuccess: onClose });
  const toggle = disabled ? "Enable" : "Disable";
  return (
    <Stack gap="sm">
      <Title order={3}>Access</Title>
      <Group gap="xs">
        <ConfirmButton
          label={toggle}
          title={`${toggle} ${username}?`}
          harmless={disabled}
          onConfirm={() => update.mutateAsync({ id, disabled: !disabled })}
        >
          {disabled
            ? "They can sign in again."
            : "They are signed out at once, and cannot sign in."}
        </ConfirmButton>
        {totp_enabled && (
          <ConfirmButton
            label="Reset two-step"
            title={`Remove the second factor of ${username}?`}
            onConfirm={() => resetTotp.mutateAsync({ id })}
          >
            Their password alone will sign them in. First make sure that it is really they who ask.
          </ConfirmButton>
        )}
        <DeleteButton what={username} onConfirm={() => remove.mutateAsync({ id })}>
          This removes the account and everything it wrote. It cannot be undone.
        </DeleteButton>
      </Group>
      <Text size="sm">
        <TextLink to={`${PATHS.audit}?user_id=${id}`}>See this user in the audit log</TextLink>
      </Text>
    </Stack>
  );
}
