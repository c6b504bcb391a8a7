import { Button, Code, Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { nameOf } from "../../shared/names.ts";
import { useTexts } from "../language/current.ts";
import { useSession } from "../session/provider.tsx";
import { CopyButton } from "./copy.tsx";
import { saveFile } from "./save-file.ts";

interface Props {
  /** What has just happened. */
  outcome: string;
  codes: string[];
  close: () => void;
}

export function RecoveryCodes({ outcome, codes, close }: Props): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const list = codes.join("\n");

  function download(): void {
    const heading = t("recoveryCodes.fileHeading", { name: user && nameOf(user) });
    saveFile(`${t("recoveryCodes.fileName")}.txt`, "text/plain", `${heading}\n\n${list}\n`);
  }

  return (
    <Stack>
      <Text size="sm" role="status">
        {outcome} {t("recoveryCodes.keep")}
      </Text>
      <Code block ta="center" fz="sm">
        {list}
      </Code>
      <Group gap="xs" grow>
        <Button variant="default" size="xs" onClick={download} autoFocus>
          {t("common.download")}
        </Button>
        <CopyButton text={list} />
      </Group>
      <Button onClick={close}>{t("recoveryCodes.saved")}</Button>
    </Stack>
  );
}
