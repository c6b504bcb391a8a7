import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { trpc } from "../../session/trpc.ts";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { FormDrawer } from "../../ui/form-drawer.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { RolePicker } from "./role-picker.tsx";

export function NewUserDrawer({ onClose }: { onClose: () => void }): ReactNode {
  const create = trpc.users.create.useMutation();
  const passwordsAreOn = usePasswordsAreOn();
  const form = useForm({
    initialValues: { username: "", email: "", name: "", password: "", roles: ["user"] },
  });
  return (
    <FormDrawer
      title="New user"
      label="Create"
      form={form}
      onClose={onClose}
      onSubmit={({ password, ...values }) =>
        create.mutateAsync({ ...values, ...(passwordsAreOn && { password }) })
      }
    >
      <TextInput
        label="Username"
        autoComplete="off"
        data-autofocus
        {...form.getInputProps("username")}
      />
      <TextInput
        label="Email"
        inputMode="email"
        autoComplete="off"
        {...form.getInputProps("email")}
      />
      <TextInput label="Name" autoComplete="off" {...form.getInputProps("name")} />
      {passwordsAreOn && <PasswordField isNew {...form.getInputProps("password")} />}
      <RolePicker {...form.getInputProps("roles")} />
    </FormDrawer>
  );
}
