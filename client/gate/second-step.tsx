import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useTexts } from "../language/current.ts";
import type { FactorProps } from "../plugs/module.ts";
import { Slot } from "../plugs/slot.tsx";
import { useSession } from "../session/provider.tsx";
import { CodeField } from "../ui/code-field.tsx";
import { Form } from "../ui/form.tsx";
import { LinkButton } from "../ui/link-button.tsx";
import { NarrowCard } from "../ui/narrow-card.tsx";

/** For an account with a second factor, once any method has shown whose it is. */
export default function SecondStep({
  factors,
  ...props
}: FactorProps & { factors: string[] }): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const form = useForm({ initialValues: { code: "" } });
  const [hasApp, setHasApp] = useState(true);
  const { mfaToken, attempt, show } = props;
  const takesCode = factors.includes("totp");
  const whichCode = hasApp ? "codeStep.fromApp" : "codeStep.fromList";

  function switchKind(): void {
    form.reset();
    setHasApp(!hasApp);
  }

  return (
    <NarrowCard
      title={t("twoStep.title")}
      about={t(takesCode ? whichCode : "codeStep.otherFactor")}
      footer={<LinkButton onClick={() => show(null)}>{t("common.back")}</LinkButton>}
    >
      {takesCode && (
        <>
          <Form
            form={form}
            label={t("common.signIn")}
            blame={{ mfa_required: "code" }}
            onSubmit={({ code }) => attempt(session.finishSignIn({ mfaToken, code }))}
          >
            {/* A new field takes the focus, and makes a phone change its keyboard. */}
            <CodeField
              key={String(hasApp)}
              label={t(hasApp ? "fields.code" : "codeStep.recoveryCode")}
              description={undefined}
              inputMode={hasApp ? "numeric" : "text"}
              classNames={{ input: "code-entry" }}
              autoFocus
              {...form.getInputProps("code")}
            />
          </Form>
          <Text size="sm" ta="center">
            <LinkButton onClick={switchKind}>
              {t(hasApp ? "codeStep.useList" : "codeStep.useApp")}
            </LinkButton>
          </Text>
        </>
      )}
      <Slot name="secondStep" factors={factors} props={props} />
    </NarrowCard>
  );
}
