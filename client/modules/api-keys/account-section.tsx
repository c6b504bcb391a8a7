import type { ReactNode } from "react";
import { Section } from "../../index.ts";
import { ALL_KEYS, KeyList } from "./key-list.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

/** Mails about the account lead here, and so must show its keys, also to one who may make no more. */
export default function AccountSection(): ReactNode {
  const { t } = useTexts();
  const keys = trpc.apiKeys.list.useQuery(ALL_KEYS).data?.data;
  const remove = trpc.apiKeys.delete.useMutation();
  if (!keys?.length) return null;
  return (
    <Section title={t("apiKeys.title")} about={t("apiKeys.about")}>
      <KeyList keys={keys} remove={remove.mutateAsync} />
    </Section>
  );
}
