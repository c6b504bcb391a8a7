import { Button } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { failureOf } from "../../session/failure.ts";
import { trpc } from "../../session/trpc.ts";
import { Notice } from "../../ui/notice.tsx";
import { Section } from "../../ui/page.tsx";
import { saveFile } from "../../ui/save-file.ts";

export function YourData(): ReactNode {
  const { t } = useTexts();
  const { client } = trpc.useUtils();
  const download = useMutation({
    mutationFn: () => client.users.exportMe.query(),
    onSuccess: (data) =>
      saveFile(`${t("data.fileName")}.json`, "application/json", JSON.stringify(data, null, 2)),
  });

  const button = (
    <Button variant="default" loading={download.isPending} onClick={() => download.mutate()}>
      {t("data.download")}
    </Button>
  );
  return (
    <Section title={t("data.title")} about={t("data.about")} actions={button}>
      {download.error && <Notice tone="error">{failureOf(download.error).message}</Notice>}
    </Section>
  );
}
