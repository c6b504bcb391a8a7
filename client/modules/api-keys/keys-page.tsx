import { Card } from "@mantine/core";
import type { ReactNode } from "react";
import { type Makers, mayMakeKeys } from "../../../shared/modules/api-keys/rules.ts";
import { DialogButton, Loaded, Notice, Page, useModuleFacts, useSession } from "../../index.ts";
import { ALL_KEYS, KeyList } from "./key-list.tsx";
import { NewKey } from "./new-key.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

export default function KeysPage(): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const { makers } = useModuleFacts<{ makers: Makers }>("apiKeys");
  const keys = trpc.apiKeys.list.useQuery(ALL_KEYS);
  const remove = trpc.apiKeys.delete.useMutation();

  const newKey = user && mayMakeKeys(makers, user) && (
    <DialogButton
      label={t("apiKeys.new")}
      title={t("apiKeys.new")}
      variant="filled"
      dialog={(close) => <NewKey owner={user} close={close} />}
    />
  );
  return (
    <Page title={t("apiKeys.title")} about={t("apiKeys.about")} actions={newKey}>
      {!newKey && <Notice tone="info">{t("apiKeys.notAllowed")}</Notice>}
      <Card>
        <Loaded query={keys}>
          {({ data }) => <KeyList keys={data} remove={remove.mutateAsync} />}
        </Loaded>
      </Card>
    </Page>
  );
}
