import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { trpc } from "../../session/trpc.ts";
import { Form } from "../../ui/form.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { BackToSignIn, ReadingLink, SpentLink, UsedLink } from "./link-cards.tsx";
import { LinkRequestForm } from "./link-request-form.tsx";
import { useLink } from "./use-link.ts";

export default function VerifyEmailPage(): ReactNode {
  const { t } = useTexts();
  const link = useLink("verify", "change");
  const verify = trpc.auth.verifyEmail.useMutation();
  const resend = trpc.auth.sendVerification.useMutation();
  const form = useForm();
  const title = t("verify.title");
  const askAgain = <LinkRequestForm send={resend.mutateAsync} />;

  switch (link.state) {
    case "reading":
      return <ReadingLink title={title} link={link} />;
    case "spent":
      return <SpentLink why={t("link.spent")}>{askAgain}</SpentLink>;
    case "missing":
      return (
        <NarrowCard title={title} about={t("verify.askAbout")} footer={<BackToSignIn />}>
          {askAgain}
        </NarrowCard>
      );
    case "used":
      return (
        <UsedLink
          title={t("verify.doneTitle")}
          outcome={t("verify.done")}
          label={t("common.continue")}
        />
      );
    case "open":
      // It takes a click, because mail scanners open links too.
      return (
        <NarrowCard title={title} footer={t("verify.warning")}>
          <Form
            form={form}
            label={t("verify.submit")}
            onSubmit={() => link.spend(verify.mutateAsync({ token: link.token }))}
          >
            <Text size="sm" ta="center" className="wrap-anywhere">
              {t("verify.question", { email: link.reading.data?.email ?? "" })}
            </Text>
          </Form>
        </NarrowCard>
      );
  }
}
