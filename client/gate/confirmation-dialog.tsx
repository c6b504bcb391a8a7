import { Button, Modal, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useEffect, useState } from "react";
import { useTexts } from "../language/current.ts";
import type { ConfirmationProps } from "../plugs/module.ts";
import { Slot } from "../plugs/slot.tsx";
import { useSession } from "../session/provider.tsx";
import { trpc } from "../session/trpc.ts";
import { CodeField } from "../ui/code-field.tsx";
import { Form } from "../ui/form.tsx";
import { Notice } from "../ui/notice.tsx";
import { PasswordField } from "../ui/password-field.tsx";
import { Loaded } from "../ui/states.tsx";

/** With nothing, the person has backed out. */
type OnAnswer = (confirmation?: string) => void;

export default function ConfirmationDialog({ onAnswer }: { onAnswer: OnAnswer }): ReactNode {
  const { t } = useTexts();
  const waysIn = trpc.users.mySignInMethods.useQuery();
  // Mantine returns the focus only from a dialog that stays mounted when it closes.
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  useEffect(() => () => opener?.focus(), [opener]);

  return (
    <Modal
      opened
      onClose={() => onAnswer()}
      title={t("confirm.title")}
      closeOnClickOutside={false}
      centered
      zIndex={300}
      classNames={{ title: "dialog-title" }}
    >
      <Stack>
        <Text size="sm">{t("confirm.about")}</Text>
        <Loaded query={waysIn}>
          {({ data }) => (
            <Options
              ways={data.filter((way) => way.is_usable).map((way) => way.kind)}
              onConfirmed={onAnswer}
            />
          )}
        </Loaded>
        <Button variant="default" onClick={() => onAnswer()}>
          {t("common.cancel")}
        </Button>
      </Stack>
    </Modal>
  );
}

function Options(props: ConfirmationProps): ReactNode {
  const { t } = useTexts();
  const { session, user } = useSession();
  const form = useForm({ initialValues: { password: "", code: "" } });
  const hasPassword = props.ways.includes("password");
  const hasForm = hasPassword || user?.totp_enabled;
  const confirm = ({ password, code }: typeof form.values): Promise<void> =>
    session.confirm(hasPassword ? { password } : { code }).then(props.onConfirmed);

  return (
    <>
      {!hasForm && props.ways.length === 0 && <Notice tone="warning">{t("confirm.noWay")}</Notice>}
      {hasForm && (
        <Form form={form} label={t("common.continue")} onSubmit={confirm}>
          {hasPassword ? (
            <PasswordField autoFocus data-autofocus {...form.getInputProps("password")} />
          ) : (
            <CodeField autoFocus data-autofocus {...form.getInputProps("code")} />
          )}
        </Form>
      )}
      <Slot name="confirmation" props={props} />
    </>
  );
}
