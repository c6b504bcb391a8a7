import { Button, SimpleGrid } from "@mantine/core";
import type { ReactNode } from "react";
import { isGeneratedUsername } from "../../../shared/names.ts";
import { useTexts } from "../../language/current.ts";
import { Slot } from "../../plugs/slot.tsx";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { Page } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { DeleteAccount } from "./delete-account.tsx";
import { Devices } from "./devices.tsx";
import { Email } from "./email.tsx";
import { Password } from "./password.tsx";
import { Profile } from "./profile.tsx";
import { TwoStep } from "./two-step.tsx";
import { YourData } from "./your-data.tsx";

export default function AccountPage(): ReactNode {
  const { t } = useTexts();
  const me = trpc.users.me.useQuery();
  const { appUrl } = useSession();
  const backToApp = appUrl && (
    <Button component="a" href={appUrl} variant="default" maw="100%">
      {t("common.backToApp")}
    </Button>
  );
  return (
    <Page title={t("shell.account")} about={t("account.about")} actions={backToApp}>
      <Loaded query={me}>
        {(user) => (
          <>
            <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
              <Profile user={user} />
              <Password
                username={(isGeneratedUsername(user.username) && user.email) || user.username}
              />
              <Email user={user} />
              <TwoStep user={user} />
            </SimpleGrid>
            <Slot name="account" props={{ user }} />
            <Devices />
            <YourData />
            <DeleteAccount />
          </>
        )}
      </Loaded>
    </Page>
  );
}
