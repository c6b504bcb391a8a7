import { Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import { useSignInFlow } from "../../gate/use-sign-in-flow.tsx";
import { useTexts } from "../../language/current.ts";
import { Slot } from "../../plugs/slot.tsx";
import { useModules } from "../../plugs/use-modules.ts";
import { failureOf } from "../../session/failure.ts";
import { useSession } from "../../session/provider.tsx";
import { Form } from "../../ui/form.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { CodeStep } from "./code-step.tsx";

// Few people need it, and its dialog would weigh on everyone's first page.
const Unverified = lazy(() => import("./unverified.tsx"));

export default function SignInPage(): ReactNode {
  const { t } = useTexts();
  const { session, site, endedBecause } = useSession();
  const { via } = useWayBack();
  const { step, attempt, show } = useSignInFlow();
  const hints = useModules().flatMap(({ autocomplete }) => autocomplete ?? []);
  const form = useForm({ initialValues: { username: "", password: "" } });
  const [needsCode, setNeedsCode] = useState(false);
  /** What was typed when the server last said that the email address is not verified. */
  const [unverified, setUnverified] = useState<typeof form.values>();

  async function signIn(code?: string): Promise<void> {
    const credentials = form.getValues();
    try {
      await session.signIn({ ...credentials, code });
    } catch (error) {
      const failure = failureOf(error);
      setUnverified(failure.code === "email_unverified" ? credentials : undefined);
      // The first time, this is the next step and no mistake.
      if (failure.code !== "mfa_required" || needsCode) throw error;
      setNeedsCode(true);
    }
  }

  const waysToVerify = unverified && (
    <Suspense>
      <Unverified credentials={unverified} />
    </Suspense>
  );

  if (step) return step;
  if (needsCode) {
    return (
      <CodeStep onSubmit={signIn} onBack={() => setNeedsCode(false)}>
        {waysToVerify}
      </CodeStep>
    );
  }

  const signUp = site.registration === "open" && (
    <>
      {t("signIn.newHere")} <TextLink to={via(PATHS.signUp)}>{t("signUp.title")}</TextLink>
    </>
  );

  return (
    <NarrowCard title={t("signIn.title")} about={t("signIn.about")} footer={signUp}>
      {site.demo && <Notice tone="warning">{t("signIn.demo")}</Notice>}
      {site.setup_waiting && !site.demo && <Notice tone="info">{t("signIn.setupWaiting")}</Notice>}
      {endedBecause && <Notice tone="info">{t(`signIn.ended.${endedBecause}`)}</Notice>}
      <Form
        form={form}
        label={t("common.signIn")}
        blame={{ invalid_credentials: "password" }}
        onSubmit={() => signIn()}
      >
        <TextInput
          label={t("fields.usernameOrEmail")}
          name="username"
          autoComplete={["username", ...hints].join(" ")}
          autoCapitalize="none"
          spellCheck={false}
          autoFocus
          {...form.getInputProps("username")}
        />
        <PasswordField name="password" {...form.getInputProps("password")} />
      </Form>
      {waysToVerify ?? (
        <Text size="sm" ta="center">
          <TextLink to={via(PATHS.forgotPassword)}>{t("signIn.forgot")}</TextLink>
        </Text>
      )}
      <Slot name="signIn" props={{ attempt, show, name: form.values.username }} />
    </NarrowCard>
  );
}
