import { Button, Checkbox, Code, Group, NativeSelect, Stack, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { KEY_LIMITS } from "../../../shared/modules/api-keys/rules.ts";
import { CopyButton, DialogForm, Notice, useConfirmed } from "../../index.ts";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

const LIFETIMES_IN_DAYS = [7, 30, 90, 365];
const DAY_MS = 24 * 60 * 60 * 1000;

interface Props {
  /** A service account, or else whoever is signed in. */
  owner: { id: number; roles: string[]; service: boolean };
  close: () => void;
}

/** A dialog's content: the form, and then the key. */
export function NewKey({ owner, close }: Props): ReactNode {
  const { t } = useTexts();
  const confirmed = useConfirmed();
  // The key must not linger in the query cache.
  const createOwn = trpc.apiKeys.create.useMutation({ gcTime: 0 });
  const createForService = trpc.apiKeys.createForService.useMutation({ gcTime: 0 });
  const [key, setKey] = useState<string>();
  const form = useForm({ initialValues: { name: "", days: "90", roles: owner.roles } });

  async function create({ name, days, roles }: typeof form.values): Promise<void> {
    const expires_at = days ? new Date(Date.now() + Number(days) * DAY_MS).toISOString() : null;
    const made = await confirmed((confirmation) => {
      const fields = { name, roles, expires_at, confirmation };
      return owner.service
        ? createForService.mutateAsync({ ...fields, id: owner.id })
        : createOwn.mutateAsync(fields);
    });
    setKey(made.key);
  }

  if (key) return <ShownOnce apiKey={key} close={close} />;
  const lifetimes = LIFETIMES_IN_DAYS.map((days) => ({
    value: String(days),
    label: t("apiKeys.days", { days }),
  }));
  return (
    <DialogForm form={form} label={t("apiKeys.create")} close={close} onSubmit={create}>
      <TextInput
        label={t("apiKeys.name")}
        description={t("apiKeys.nameAbout")}
        maxLength={KEY_LIMITS.name}
        autoComplete="off"
        autoFocus
        data-autofocus
        {...form.getInputProps("name")}
      />
      <NativeSelect
        label={t("apiKeys.lifetime")}
        data={[...lifetimes, { value: "", label: t("apiKeys.never") }]}
        {...form.getInputProps("days")}
      />
      <Checkbox.Group
        label={t("apiKeys.roles")}
        description={t("apiKeys.rolesAbout")}
        {...form.getInputProps("roles")}
      >
        <Group mt="xs">
          {owner.roles.map((role) => (
            <Checkbox key={role} value={role} label={role} />
          ))}
        </Group>
      </Checkbox.Group>
    </DialogForm>
  );
}

function ShownOnce({ apiKey, close }: { apiKey: string; close: () => void }): ReactNode {
  const { t } = useTexts();
  return (
    <Stack>
      <Notice tone="warning">{t("apiKeys.copyNow")}</Notice>
      <Code p="sm" className="wrap-anywhere" style={{ userSelect: "all" }}>
        {apiKey}
      </Code>
      <Group justify="space-between">
        <CopyButton text={apiKey} />
        <Button autoFocus onClick={close}>
          {t("apiKeys.copied")}
        </Button>
      </Group>
    </Stack>
  );
}
