import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useSession } from "../../session/provider.tsx";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export function DeleteAccount(): ReactNode {
  return (
    <Section
      title="Delete your account"
      about="This removes the account and everything you wrote."
      actions={
        <DialogButton
          label="Delete account"
          title="Delete your account?"
          variant="light"
          color="red"
          dialog={(close) => <Confirmation close={close} />}
        />
      }
    />
  );
}

function Confirmation({ close }: { close: () => void }): ReactNode {
  const { session } = useSession();
  const form = useForm({ initialValues: { password: "" } });
  return (
    <DialogForm
      form={form}
      label="Delete account"
      danger
      close={close}
      onSubmit={session.deleteAccount}
    >
      <Text size="sm">This cannot be undone, and your username cannot be used again.</Text>
      <PasswordField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}
