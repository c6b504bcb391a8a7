import { keepPreviousData } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { nameOf } from "../../../../shared/names.ts";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { DeviceList } from "../../../ui/device-list.tsx";
import { ConfirmButton } from "../../../ui/dialog-button.tsx";
import { Section } from "../../../ui/page.tsx";

export function Devices({ user }: { user: User }): ReactNode {
  const { id } = user;
  const [page, setPage] = useState(1);
  const devices = trpc.users.sessions.useQuery(
    { id, page, page_size: 5 },
    { placeholderData: keepPreviousData },
  );
  const end = trpc.users.endSessions.useMutation({ onSuccess: () => setPage(1) });
  const endAll = (
    <ConfirmButton
      label="End sessions"
      title={`Sign ${nameOf(user)} out everywhere?`}
      size="xs"
      onConfirm={() => end.mutateAsync({ id })}
    >
      Their tokens stop working at once. They can sign in again.
    </ConfirmButton>
  );
  return (
    <Section title="Devices" actions={endAll}>
      <DeviceList query={devices} onPage={setPage} />
    </Section>
  );
}
