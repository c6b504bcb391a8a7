import { NativeSelect, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { isGeneratedUsername } from "../../../shared/names.ts";
import type { User } from "../../../shared/users.ts";
import { useTexts } from "../../language/current.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { Badges } from "../../ui/badges.tsx";
import { Facts } from "../../ui/facts.tsx";
import { Form } from "../../ui/form.tsx";
import { Section } from "../../ui/page.tsx";

export function Profile({ user }: { user: User }): ReactNode {
  const { t } = useTexts();
  const { session, site, isCustomer } = useSession();
  const update = trpc.users.updateMe.useMutation();
  // The operator may have removed the language since it was chosen.
  const chosen = site.languages.find(({ code }) => code === user.locale);
  const form = useForm({ initialValues: { name: user.name ?? "", locale: chosen?.code ?? "" } });

  async function save({ name, locale }: typeof form.values): Promise<void> {
    await update.mutateAsync({ name, locale: locale || null });
    // A refresh tells every tab of the change. If it fails, the next one does.
    await session.getToken({ refused: session.access?.token }).catch(() => {});
  }

  const { username } = user;
  const facts = {
    ...(!isGeneratedUsername(username) && { [t("fields.username")]: username }),
    ...(!isCustomer && { [t("fields.roles")]: <Badges labels={user.roles} /> }),
  };

  return (
    <Section title={t("profile.title")}>
      {Object.keys(facts).length > 0 && <Facts facts={facts} />}
      <Form
        form={form}
        label={t("common.save")}
        done={t("common.saved")}
        actions={null}
        onSubmit={save}
      >
        <TextInput label={t("fields.name")} autoComplete="name" {...form.getInputProps("name")} />
        <NativeSelect
          label={t("profile.language")}
          description={t("profile.languageHint")}
          {...form.getInputProps("locale")}
        >
          <option value="">{t("profile.browserLanguage")}</option>
          {site.languages.map(({ code, name }) => (
            <option key={code} value={code} lang={code}>
              {name}
            </option>
          ))}
        </NativeSelect>
      </Form>
    </Section>
  );
}
