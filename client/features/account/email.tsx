import { Badge, Group, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { User } from "../../../shared/users.ts";
import { useTexts } from "../../language/current.ts";
import { trpc } from "../../session/trpc.ts";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { ConfirmButton, DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Section } from "../../ui/page.tsx";
import { ProofField, useProven } from "./proof.tsx";

export function Email({ user: { email, email_verified } }: { user: User }): ReactNode {
  const { t } = useTexts();
  const passwordsAreOn = usePasswordsAreOn();
  const resend = trpc.auth.sendVerification.useMutation();
  return (
    <Section
      title={t("fields.email")}
      about={t(passwordsAreOn ? "email.about" : "email.aboutMail")}
    >
      <Group gap="xs">
        <Text size="sm" className="wrap-anywhere">
          {email ?? t("email.none")}
        </Text>
        {email && (
          <Badge color={email_verified ? "green" : "yellow"}>
            {email_verified ? t("email.verified") : t("email.unverified")}
          </Badge>
        )}
      </Group>
      <Group gap="xs">
        <DialogButton
          label={email ? t("email.change") : t("email.add")}
          title={t("email.changeTitle")}
          dialog={(close) => <ChangeForm close={close} />}
        />
        {email && !email_verified && (
          <ConfirmButton
            label={t("common.sendLink")}
            title={t("email.verifyTitle")}
            harmless
            onConfirm={() => resend.mutateAsync({ email })}
          >
            {t("email.verifyAbout", { email })}
          </ConfirmButton>
        )}
      </Group>
    </Section>
  );
}

function ChangeForm({ close }: { close: () => void }): ReactNode {
  const { t } = useTexts();
  const change = trpc.auth.changeEmail.useMutation();
  const proven = useProven();
  const form = useForm({ initialValues: { email: "", password: "" } });
  if (change.isSuccess) {
    return (
      <Notice tone="success">{t("email.changeSent", { email: change.variables.email })}</Notice>
    );
  }
  return (
    <DialogForm
      form={form}
      label={t("common.sendLink")}
      close={close}
      onSubmit={proven<typeof form.values>(change.mutateAsync)}
    >
      <TextInput
        label={t("fields.email")}
        inputMode="email"
        autoComplete="email"
        data-autofocus
        {...form.getInputProps("email")}
      />
      <ProofField {...form.getInputProps("password")} />
    </DialogForm>
  );
}
