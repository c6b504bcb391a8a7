import { Anchor, SimpleGrid, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useLocation, useParams } from "react-router";
import { nameOf } from "../../../../shared/names.ts";
import type { User } from "../../../../shared/users.ts";
import { PATHS } from "../../../app/paths.ts";
import { Slot } from "../../../plugs/slot.tsx";
import { failureOf } from "../../../session/failure.ts";
import { trpc } from "../../../session/trpc.ts";
import { Page } from "../../../ui/page.tsx";
import { Loaded } from "../../../ui/states.tsx";
import { TextLink } from "../../../ui/text-link.tsx";
import { Access } from "./access.tsx";
import { Details } from "./details.tsx";
import { Devices } from "./devices.tsx";
import { Factors } from "./factors.tsx";
import { JsonSection } from "./json-section.tsx";
import { Roles } from "./roles.tsx";
import { Trail } from "./trail.tsx";
import { WaysIn } from "./ways-in.tsx";

export default function UserPage(): ReactNode {
  const { id = "" } = useParams();
  const isId = /^[1-9]\d{0,14}$/.test(id);
  const user = trpc.users.get.useQuery({ id: Number(id) }, { enabled: isId });
  const isMissing = user.error && failureOf(user.error).code === "not_found";
  const state: { listSearch?: string } | null = useLocation().state;
  const list = PATHS.users + (state?.listSearch ?? "");

  return (
    <Stack gap="xs">
      <Anchor component={Link} to={list} size="sm" w="fit-content">
        <span aria-hidden>‹ </span>All users
      </Anchor>
      {!isId || isMissing ? (
        <Missing id={isId ? id : undefined} />
      ) : (
        <Loaded query={user}>{(found) => <Sections key={id} user={found} list={list} />}</Loaded>
      )}
    </Stack>
  );
}

function Sections({ user, list }: { user: User; list: string }): ReactNode {
  return (
    <Page title={nameOf(user)}>
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="lg">
        <Stack gap="lg">
          <Details user={user} />
          <Roles user={user} />
          <JsonSection user={user} field="metadata" />
          <JsonSection user={user} field="profile" />
        </Stack>
        <Stack gap="lg">
          <Factors user={user} />
          {!user.service && <WaysIn user={user} />}
          <Devices user={user} />
          <Slot name="adminUser" props={{ user }} />
          <Trail user={user} />
          <Access user={user} afterDeletion={list} />
        </Stack>
      </SimpleGrid>
    </Page>
  );
}

function Missing({ id }: { id: string | undefined }): ReactNode {
  return (
    <Page title="User not found">
      <Text c="dimmed">
        No user has this ID.{" "}
        {id && (
          <>
            If the account was deleted,{" "}
            <TextLink to={`${PATHS.audit}?user_id=${id}`}>the audit log</TextLink> may say when.
          </>
        )}
      </Text>
    </Page>
  );
}
