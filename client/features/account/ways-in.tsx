import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { trpc } from "../../session/trpc.ts";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { type Way, WayList } from "../../ui/way-list.tsx";
import { ProofField, useProven } from "./proof.tsx";

/** Lists them all. Any but the password is added and removed in its own module's section. */
export function WaysIn({ ways }: { ways: Way[] }): ReactNode {
  const { t } = useTexts();
  const remove = ({ kind }: Way): ReactNode =>
    kind === "password" && (
      <DialogButton
        label={t("waysIn.removePassword")}
        title={t("waysIn.removePasswordTitle")}
        size="xs"
        flex="none"
        dialog={(close) => <RemovePassword close={close} />}
      />
    );
  return (
    <Section title={t("waysIn.title")} about={t("waysIn.about")}>
      <WayList ways={ways} action={remove} />
    </Section>
  );
}

function RemovePassword({ close }: { close: () => void }): ReactNode {
  const { t } = useTexts();
  const remove = trpc.auth.removePassword.useMutation({ onSuccess: close });
  const proven = useProven();
  const form = useForm({ initialValues: { password: "" } });
  return (
    <DialogForm
      form={form}
      label={t("waysIn.removePassword")}
      danger
      close={close}
      onSubmit={proven(remove.mutateAsync)}
    >
      <Text size="sm">{t("waysIn.removePasswordAbout")}</Text>
      <ProofField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}
