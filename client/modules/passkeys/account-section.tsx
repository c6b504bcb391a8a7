import { Badge, Group, Stack, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useQueryClient } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Passkey } from "../../../shared/modules/passkeys/schemas.ts";
import {
  ConfirmButton,
  DialogButton,
  DialogForm,
  formatTime,
  Loaded,
  Section,
  useConfirmed,
  useSession,
} from "../../index.ts";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";
import { useIsUsable } from "./use-is-usable.ts";

export default function AccountSection(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const confirmed = useConfirmed();
  const isUsable = useIsUsable();
  const passkeys = trpc.passkeys.list.useQuery({ sort: "created_at", limit: 100 });
  const queryClient = useQueryClient();

  async function add(name: string): Promise<void> {
    await confirmed((confirmation) => session.addPasskey({ name, confirmation }));
    await queryClient.invalidateQueries();
  }

  if (!isUsable && !passkeys.data?.total) return null;
  const addButton = isUsable && (
    <DialogButton
      label={t("passkeys.add")}
      title={t("passkeys.add")}
      size="xs"
      dialog={(close) => <NameForm label={t("common.continue")} save={add} close={close} />}
    />
  );

  return (
    <Section title={t("passkeys.title")} about={t("passkeys.about")} actions={addButton}>
      <Loaded query={passkeys}>
        {({ data }) =>
          data.length > 0 ? (
            <Stack component="ul" gap="sm" m={0} p={0}>
              {data.map((passkey) => (
                <Row key={passkey.id} passkey={passkey} />
              ))}
            </Stack>
          ) : (
            <Text size="sm">{t("passkeys.none")}</Text>
          )
        }
      </Loaded>
      {!isUsable && <Text size="sm">{t("passkeys.notHere")}</Text>}
    </Section>
  );
}

function Row({ passkey }: { passkey: Passkey }): ReactNode {
  const { t, language } = useTexts();
  const confirmed = useConfirmed();
  const rename = trpc.passkeys.rename.useMutation();
  const remove = trpc.passkeys.delete.useMutation();
  const { id, backed_up, created_at, last_used_at } = passkey;
  const name = passkey.name ?? t("ways.passkey");
  const save = (name: string): Promise<unknown> => rename.mutateAsync({ id, name });

  return (
    <Group component="li" justify="space-between" gap="xs">
      <div className="wrap-anywhere">
        <Group gap="xs">
          <Text size="sm" fw={500}>
            {name}
          </Text>
          {backed_up && <Badge>{t("passkeys.synced")}</Badge>}
        </Group>
        <Text size="xs" c="dimmed">
          {t("passkeys.added", { time: formatTime(language, created_at) })}
          {last_used_at &&
            ` · ${t("devices.lastUsed", { time: formatTime(language, last_used_at) })}`}
        </Text>
      </div>
      <Group gap="xs">
        <DialogButton
          label={t("passkeys.rename")}
          aria-label={t("passkeys.renameOne", { name })}
          title={t("passkeys.renameOne", { name })}
          size="xs"
          dialog={(close) => (
            <NameForm name={name} label={t("common.save")} save={save} close={close} />
          )}
        />
        <ConfirmButton
          label={t("passkeys.remove")}
          aria-label={t("passkeys.removeOne", { name })}
          title={t("passkeys.removeTitle", { name })}
          size="xs"
          onConfirm={() => confirmed((confirmation) => remove.mutateAsync({ id, confirmation }))}
        >
          {t("passkeys.removeAbout")}
        </ConfirmButton>
      </Group>
    </Group>
  );
}

interface NameFormProps {
  name?: string;
  label: string;
  save(name: string): Promise<unknown>;
  close(): void;
}

function NameForm({ name = "", label, save, close }: NameFormProps): ReactNode {
  const { t } = useTexts();
  const form = useForm({ initialValues: { name } });
  return (
    <DialogForm
      form={form}
      label={label}
      close={close}
      onSubmit={(values) => save(values.name).then(close)}
    >
      <TextInput
        label={t("fields.name")}
        description={t("passkeys.nameHint")}
        maxLength={100}
        data-autofocus
        {...form.getInputProps("name")}
      />
    </DialogForm>
  );
}
