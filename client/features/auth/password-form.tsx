import { Text, TextInput } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import { lazy, type ReactNode, Suspense, useState } from "react";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import type { SignInFlow } from "../../gate/sign-in-flow.ts";
import { useTexts } from "../../language/current.ts";
import { useModules } from "../../plugs/use-modules.ts";
import { failureOf } from "../../session/failure.ts";
import { useSession } from "../../session/provider.tsx";
import { Form } from "../../ui/form.tsx";
import { PasswordField } from "../../ui/password-field.tsx";
import { TextLink } from "../../ui/text-link.tsx";

// Few people need it, and its dialog would weigh on everyone's first page.
const Unverified = lazy(() => import("./unverified.tsx"));

type Credentials = { username: string; password: string };

interface Props extends Pick<SignInFlow, "attempt"> {
  form: UseFormReturnType<Credentials>;
}

export function PasswordForm({ form, attempt }: Props): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const { via } = useWayBack();
  const hints = useModules().flatMap(({ autocomplete }) => autocomplete ?? []);
  /** What was typed when the server last said that the email address is not verified. */
  const [unverified, setUnverified] = useState<Credentials>();

  async function signIn(credentials: Credentials): Promise<void> {
    try {
      await attempt(session.signIn(credentials));
    } catch (error) {
      setUnverified(failureOf(error).code === "email_unverified" ? credentials : undefined);
      throw error;
    }
  }

  return (
    <>
      <Form
        form={form}
        label={t("common.signIn")}
        blame={{ invalid_credentials: "password" }}
        onSubmit={signIn}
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
      {unverified ? (
        <Suspense>
          <Unverified credentials={unverified} />
        </Suspense>
      ) : (
        <Text size="sm" ta="center">
          <TextLink to={via(PATHS.forgotPassword)}>{t("signIn.forgot")}</TextLink>
        </Text>
      )}
    </>
  );
}
