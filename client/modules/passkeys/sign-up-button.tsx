import { Button, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import {
  BackToSignIn,
  Form,
  LinkButton,
  NarrowCard,
  Notice,
  type SignInOptionProps,
  useSession,
  useWayBack,
} from "../../index.ts";
import { useTexts } from "./texts.ts";
import { useIsUsable } from "./use-is-usable.ts";

export default function SignUpButton(props: SignInOptionProps): ReactNode {
  const { t } = useTexts();
  if (!useIsUsable()) return null;
  return (
    <Button variant="default" onClick={() => props.show(<SignUpCard {...props} />)}>
      {t("passkeys.signUp")}
    </Button>
  );
}

function SignUpCard({ attempt, show }: SignInOptionProps): ReactNode {
  const { t } = useTexts();
  const { session, site } = useSession();
  const { inMail } = useWayBack();
  const form = useForm({ initialValues: { name: "", email: "", username: "" } });
  const [mailedTo, setMailedTo] = useState<string>();
  const needsEmail = site.require_verified_email;

  async function signUp(account: typeof form.values): Promise<void> {
    if (!(await session.signUpWithPasskey({ ...account, return: inMail })))
      setMailedTo(account.email);
  }

  if (mailedTo) {
    return (
      <NarrowCard title={t("signUp.checkMail")} footer={<BackToSignIn />}>
        <Notice tone="success">{t("signUp.mailSent", { email: mailedTo })}</Notice>
      </NarrowCard>
    );
  }
  return (
    <NarrowCard
      title={t("signUp.title")}
      about={t("passkeys.signUpAbout")}
      footer={<LinkButton onClick={() => show(null)}>{t("common.back")}</LinkButton>}
    >
      <Form
        form={form}
        label={t("passkeys.create")}
        onSubmit={(account) => attempt(signUp(account))}
      >
        <TextInput
          label={t("fields.name")}
          description={t("fields.optional")}
          autoComplete="name"
          autoFocus
          {...form.getInputProps("name")}
        />
        <TextInput
          label={t("fields.email")}
          description={t(needsEmail ? "signUp.emailRequired" : "passkeys.emailOptional")}
          inputMode="email"
          autoComplete="email"
          autoCapitalize="none"
          aria-required={needsEmail}
          {...form.getInputProps("email")}
        />
        <TextInput
          label={t("fields.username")}
          description={t(needsEmail ? "signUp.usernameOptional" : "signUp.usernameOrEmail")}
          autoComplete="username"
          autoCapitalize="none"
          spellCheck={false}
          {...form.getInputProps("username")}
        />
      </Form>
    </NarrowCard>
  );
}
