import { SimpleGrid } from "@mantine/core";
import type { ReactNode } from "react";
import { trpc } from "../../session/trpc.ts";
import { Page } from "../../ui/page.tsx";
import { Loaded } from "../../ui/states.tsx";
import { DeleteAccount } from "./delete-account.tsx";
import { Devices } from "./devices.tsx";
import { Email } from "./email.tsx";
import { Password } from "./password.tsx";
import { Profile } from "./profile.tsx";
import { TwoStep } from "./two-step.tsx";

export default function AccountPage(): ReactNode {
  const me = trpc.users.me.useQuery();
  return (
    <Page title="Account">
      <Loaded query={me}>
        {(user) => (
          <>
            <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
              <Profile user={user} />
              <Password username={user.username} />
              <Email user={user} />
              <TwoStep user={user} />
            </SimpleGrid>
            <Devices />
            <DeleteAccount />
          </>
        )}
      </Loaded>
    </Page>
  );
}
