import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useNavigate } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import { useTexts } from "../../language/current.ts";
import { trpc } from "../../session/trpc.ts";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { ConfirmButton, LOOKS_LIKE_LINK } from "../../ui/dialog-button.tsx";
import { Form } from "../../ui/form.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { BackToSignIn, PasswordsAreOff, ReadingLink, SpentLink, UsedLink } from "./link-cards.tsx";
import { LinkRequestForm } from "./link-request-form.tsx";
import { type OneUseLink, useLink } from "./use-link.ts";

export default function ResetPasswordPage(): ReactNode {
  const { t } = useTexts();
  const link = useLink("reset");
  const forgot = trpc.auth.forgotPassword.useMutation();

  if (!usePasswordsAreOn()) return <PasswordsAreOff />;
  if (link.state === "reading") return <ReadingLink title={t("reset.title")} link={link} />;
  if (link.state === "open") return <NewPassword link={link} />;
  if (link.state === "used") {
    return (
      <UsedLink title={t("reset.doneTitle")} outcome={t("reset.done")} label={t("common.signIn")} />
    );
  }
  return (
    <SpentLink why={t("link.spent")}>
      <LinkRequestForm send={forgot.mutateAsync} />
    </SpentLink>
  );
}

function NewPassword({ link }: { link: OneUseLink }): ReactNode {
  const { t } = useTexts();
  const { token, reading, spend } = link;
  const email = reading.data?.email ?? "";
  const reset = trpc.auth.resetPassword.useMutation();
  const form = useForm({ initialValues: { password: "" } });
  return (
    <NarrowCard
      title={t("reset.title")}
      about={t("reset.about", { email })}
      footer={<BackToSignIn />}
    >
      <Form
        form={form}
        label={t("reset.submit")}
        onSubmit={({ password }) => spend(reset.mutateAsync({ token, password }))}
      >
        {/* Tells a password manager which entry to update. */}
        <input hidden readOnly autoComplete="username" value={email} />
        <PasswordField
          label={t("fields.newPassword")}
          isNew
          autoFocus
          {...form.getInputProps("password")}
        />
      </Form>
      {reading.data?.can_release && <NotMyAccount link={link} />}
    </NarrowCard>
  );
}

function NotMyAccount({ link: { token, spend } }: { link: OneUseLink }): ReactNode {
  const { t } = useTexts();
  const release = trpc.auth.releaseEmail.useMutation();
  const navigate = useNavigate();
  const { via } = useWayBack();

  async function releaseAddress(): Promise<void> {
    await release.mutateAsync({ token });
    await navigate(via(PATHS.signUp), { replace: true, state: "address-released" });
  }

  return (
    <ConfirmButton
      label={t("reset.notMine")}
      title={t("reset.releaseTitle")}
      confirmLabel={t("reset.release")}
      {...LOOKS_LIKE_LINK}
      onConfirm={() => spend(releaseAddress())}
    >
      {t("reset.releaseAbout")}
    </ConfirmButton>
  );
}
