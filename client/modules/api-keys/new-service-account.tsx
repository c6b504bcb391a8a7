import { Stack, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { DialogForm, Notice, RolePicker } from "../../index.ts";
import { NewKey } from "./new-key.tsx";
import { trpc } from "./trpc.ts";

/** A dialog's content: the account, and then its first key. */
export function NewServiceAccount({ close }: { close: () => void }): ReactNode {
  const create = trpc.users.create.useMutation();
  const form = useForm({ initialValues: { username: "", roles: ["user"] } });

  if (create.data)
    return (
      <Stack>
        <Notice tone="success">The account {create.data.username} was created.</Notice>
        <NewKey owner={create.data} close={close} />
      </Stack>
    );
  return (
    <DialogForm
      form={form}
      label="Create account"
      close={close}
      onSubmit={(values) => create.mutateAsync({ ...values, service: true })}
    >
      <Text size="sm" c="dimmed">
        An account for a program. It cannot sign in, and its keys do not depend on any person.
      </Text>
      <TextInput
        label="Username"
        autoComplete="off"
        data-autofocus
        {...form.getInputProps("username")}
      />
      <RolePicker {...form.getInputProps("roles")} />
    </DialogForm>
  );
}
