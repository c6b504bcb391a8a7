import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import {
  ActionButton,
  Form,
  failureOf,
  LinkButton,
  NarrowCard,
  Notice,
  type SignInOptionProps,
  useSession,
  useWayBack,
} from "../../index.ts";
import { DigitsField } from "./digits-field.tsx";
import { useTexts } from "./texts.ts";

/** Asks for the address, and then for the code that was mailed there. */
export default function CodeCard({ attempt, show, name }: SignInOptionProps): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const { inMail } = useWayBack();
  const form = useForm({ initialValues: { email: name.includes("@") ? name : "" } });
  const [sentTo, setSentTo] = useState<string>();

  async function send(email: string): Promise<void> {
    await session.sendCode({ email, return: inMail });
    setSentTo(email.trim());
  }

  if (sentTo) {
    return (
      <CodeEntry email={sentTo} attempt={attempt} send={send} onBack={() => setSentTo(undefined)} />
    );
  }
  return (
    <NarrowCard
      title={t("mailCodes.title")}
      about={t("mailCodes.about")}
      footer={<LinkButton onClick={() => show(null)}>{t("common.back")}</LinkButton>}
    >
      <Form form={form} label={t("mailCodes.send")} onSubmit={({ email }) => send(email)}>
        <TextInput
          label={t("fields.email")}
          inputMode="email"
          autoComplete="email"
          autoCapitalize="none"
          autoFocus
          {...form.getInputProps("email")}
        />
      </Form>
    </NarrowCard>
  );
}

interface EntryProps extends Pick<SignInOptionProps, "attempt"> {
  email: string;
  send(email: string): Promise<void>;
  onBack(): void;
}

function CodeEntry({ email, attempt, send, onBack }: EntryProps): ReactNode {
  const { t } = useTexts();
  const { session, site } = useSession();
  const form = useForm({ initialValues: { code: "" } });
  const [note, setNote] = useState<"sentAgain" | "useLink">();

  async function signIn({ code }: typeof form.values): Promise<void> {
    setNote(undefined);
    await attempt(session.signInWithCode({ email, code })).catch((error: unknown) => {
      if (failureOf(error).code === "rate_limited") setNote("useLink");
      throw error;
    });
  }

  return (
    <NarrowCard
      title={t("signUp.checkMail")}
      about={t(site.registration === "open" ? "mailCodes.sent" : "mailCodes.sentIfKnown", {
        email,
      })}
      footer={<LinkButton onClick={onBack}>{t("common.back")}</LinkButton>}
    >
      <Form form={form} label={t("common.signIn")} onSubmit={signIn}>
        <DigitsField description={t("mailCodes.orLink")} {...form.getInputProps("code")} />
      </Form>
      {note && <Notice tone="info">{t(`mailCodes.${note}`)}</Notice>}
      <ActionButton action={() => send(email).then(() => setNote("sentAgain"))}>
        {t("mailCodes.again")}
      </ActionButton>
    </NarrowCard>
  );
}
