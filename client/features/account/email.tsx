import { Badge, Group, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { User } from "../../../shared/users.ts";
import { trpc } from "../../session/trpc.ts";
import { ConfirmButton, DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

export function Email({ user: { email, email_verified } }: { user: User }): ReactNode {
  const resend = trpc.auth.sendVerification.useMutation();
  return (
    <Section title="Email" about="Where a link to reset your password goes.">
      <Group gap="xs">
        <Text size="sm" className="wrap-anywhere">
          {email ?? "You have given no address."}
        </Text>
        {email && (
          <Badge color={email_verified ? "green" : "yellow"}>
            {email_verified ? "Verified" : "Not verified"}
          </Badge>
        )}
      </Group>
      <Group gap="xs">
        <DialogButton
          label={email ? "Change address" : "Add an address"}
          title="New address"
          dialog={(close) => <ChangeForm close={close} />}
        />
        {email && !email_verified && (
          <ConfirmButton
            label="Send link"
            title="Send a verification link?"
            harmless
            onConfirm={() => resend.mutateAsync({ email })}
          >
            It goes to {email}, and works for 24 hours.
          </ConfirmButton>
        )}
      </Group>
    </Section>
  );
}

function ChangeForm({ close }: { close: () => void }): ReactNode {
  const change = trpc.auth.changeEmail.useMutation();
  const form = useForm({ initialValues: { email: "", password: "" } });
  if (change.isSuccess) {
    return (
      <Notice tone="success">
        Open the link that was sent to {change.variables.email}. Until then nothing changes.
      </Notice>
    );
  }
  return (
    <DialogForm form={form} label="Send link" close={close} onSubmit={change.mutateAsync}>
      <TextInput
        label="Email"
        inputMode="email"
        autoComplete="email"
        data-autofocus
        {...form.getInputProps("email")}
      />
      <PasswordField {...form.getInputProps("password")} />
    </DialogForm>
  );
}
