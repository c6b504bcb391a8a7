import { Button, SimpleGrid } from "@mantine/core";
import type { ReactNode } from "react";
import { isGeneratedUsername } from "../../../shared/names.ts";
import type { User } from "../../../shared/users.ts";
import { useTexts } from "../../language/current.ts";
import { Slot } from "../../plugs/slot.tsx";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { Notice } from "../../ui/notice.tsx";
import { Page } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import type { Way } from "../../ui/way-list.tsx";
import { DeleteAccount } from "./delete-account.tsx";
import { Devices } from "./devices.tsx";
import { Email } from "./email.tsx";
import { Password } from "./password.tsx";
import { Profile } from "./profile.tsx";
import { HasPasswordContext } from "./proof.tsx";
import { TwoStep } from "./two-step.tsx";
import { WaysIn } from "./ways-in.tsx";
import { YourData } from "./your-data.tsx";

export default function AccountPage(): ReactNode {
  const { t } = useTexts();
  const me = trpc.users.me.useQuery();
  const ways = trpc.users.mySignInMethods.useQuery();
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
          <Loaded query={ways}>{({ data }) => <Sections user={user} ways={data} />}</Loaded>
        )}
      </Loaded>
    </Page>
  );
}

function Sections({ user, ways }: { user: User; ways: Way[] }): ReactNode {
  const { t } = useTexts();
  const passwordsAreOn = usePasswordsAreOn();
  const usable = ways.filter((way) => way.is_usable);
  const username = (isGeneratedUsername(user.username) && user.email) || user.username;
  return (
    <HasPasswordContext value={usable.some((way) => way.kind === "password")}>
      {usable.length === 0 && <Notice tone="warning">{t("waysIn.none")}</Notice>}
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
        <Profile user={user} />
        {passwordsAreOn && <Password username={username} />}
        <Email user={user} />
        <TwoStep user={user} />
      </SimpleGrid>
      {ways.length > 0 && <WaysIn ways={ways} />}
      <Slot name="account" props={{ user }} />
      <Devices />
      <YourData />
      <DeleteAccount />
    </HasPasswordContext>
  );
}
