import { Stack, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { Form, NarrowCard, Notice } from "../../index.ts";
import { AccessCard } from "./access-card.tsx";
import { SignedInAs } from "./signed-in-as.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

export default function DevicePage(): ReactNode {
  const { t } = useTexts();
  const [parameters] = useSearchParams();
  const form = useForm({ initialValues: { user_code: parameters.get("user_code") ?? "" } });
  const find = trpc.oauth.device.find.useMutation();
  const decide = trpc.oauth.device.decide.useMutation();

  if (decide.isSuccess) {
    const outcome = decide.variables.allow ? "allowed" : "denied";
    return (
      <NarrowCard title={t(`oauth.device.${outcome}`)}>
        <Notice tone={decide.variables.allow ? "success" : "info"}>
          {t(`oauth.device.${outcome}About`, { client: find.data?.app.client_name })}
        </Notice>
      </NarrowCard>
    );
  }
  if (find.data) {
    const { user_code } = find.data;
    // Whoever started the flow gets the access, and may have sent this link (RFC 8628 section 5.4).
    return (
      <AccessCard asked={find.data} decide={(allow) => decide.mutateAsync({ user_code, allow })}>
        <Stack gap={6}>
          <Text size="sm">{t("oauth.device.check")}</Text>
          <Text ff="monospace" fz="xl" fw={600} ta="center">
            {user_code}
          </Text>
        </Stack>
      </AccessCard>
    );
  }
  return (
    <NarrowCard
      title={t("oauth.device.title")}
      about={t("oauth.device.about")}
      footer={<SignedInAs />}
    >
      <Form
        form={form}
        label={t("common.continue")}
        blame={{ user_code_invalid: "user_code" }}
        onSubmit={(values) => find.mutateAsync(values)}
      >
        <TextInput
          label={t("fields.code")}
          autoFocus
          autoComplete="off"
          autoCapitalize="characters"
          spellCheck={false}
          {...form.getInputProps("user_code")}
        />
      </Form>
    </NarrowCard>
  );
}
