import { Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { trpc } from "../../session/trpc.ts";
import { FormDrawer } from "../../ui/form-drawer.tsx";
import { RolePicker } from "./role-picker.tsx";

interface Props {
  onClose: () => void;
  onSent?: () => void;
}

export function InviteDrawer({ onClose, onSent }: Props): ReactNode {
  const invite = trpc.users.invite.useMutation({ onSuccess: () => onSent?.() });
  const form = useForm({ initialValues: { email: "", roles: ["user"] } });
  return (
    <FormDrawer
      title="Invite someone"
      label="Send invitation"
      form={form}
      onClose={onClose}
      onSubmit={(values) => invite.mutateAsync(values)}
    >
      <Text size="sm" c="dimmed">
        They get a link by mail, and choose their own password.
      </Text>
      <TextInput
        label="Email"
        inputMode="email"
        autoComplete="off"
        data-autofocus
        {...form.getInputProps("email")}
      />
      <RolePicker {...form.getInputProps("roles")} />
    </FormDrawer>
  );
}
