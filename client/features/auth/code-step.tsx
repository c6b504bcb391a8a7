import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useTexts } from "../../language/current.ts";
import { CodeField } from "../../ui/code-field.tsx";
import { Form } from "../../ui/form.tsx";
import { LinkButton } from "../../ui/link-button.tsx";
import { NarrowCard } from "../../ui/narrow-card.tsx";

interface Props {
  onSubmit: (code: string) => Promise<unknown>;
  onBack: () => void;
  children: ReactNode;
}

/** The second step of a sign-in, once the password has been accepted. */
export function CodeStep({ onSubmit, onBack, children }: Props): ReactNode {
  const { t } = useTexts();
  const form = useForm({ initialValues: { code: "" } });
  const [hasApp, setHasApp] = useState(true);

  function switchKind(): void {
    form.reset();
    setHasApp(!hasApp);
  }

  return (
    <NarrowCard
      title={t("twoStep.title")}
      about={t(hasApp ? "codeStep.fromApp" : "codeStep.fromList")}
      footer={<LinkButton onClick={onBack}>{t("common.back")}</LinkButton>}
    >
      <Form
        form={form}
        label={t("common.signIn")}
        blame={{ mfa_required: "code" }}
        onSubmit={({ code }) => onSubmit(code)}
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
      {children}
    </NarrowCard>
  );
}
