import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { DialogForm } from "../../index.ts";
import { useTexts } from "./texts.ts";

interface Props {
  label: string;
  name?: string;
  onSubmit(values: { name: string }): Promise<unknown>;
  close(): void;
}

export function NameForm({ name = "", ...props }: Props): ReactNode {
  const { t } = useTexts();
  const form = useForm({ initialValues: { name } });
  return (
    <DialogForm form={form} {...props}>
      <TextInput
        label={t("fields.name")}
        autoComplete="organization"
        aria-required
        data-autofocus
        {...form.getInputProps("name")}
      />
    </DialogForm>
  );
}
