import type { ReactNode } from "react";
import { DialogButton, Loaded, Section, type SectionProps } from "../../index.ts";
import { ALL_KEYS, KeyList } from "./key-list.tsx";
import { NewKey } from "./new-key.tsx";
import { trpc } from "./trpc.ts";

export default function UserSection({ user }: SectionProps): ReactNode {
  const keys = trpc.apiKeys.listAll.useQuery({ ...ALL_KEYS, user_id: user.id });
  const remove = trpc.apiKeys.deleteAny.useMutation();
  if (!user.service && !keys.data?.total) return null;

  const newKey = user.service && (
    <DialogButton
      label="New key"
      title="New key"
      size="xs"
      dialog={(close) => <NewKey owner={user} close={close} />}
    />
  );
  return (
    <Section
      title="API keys"
      about="They outlast a sign-out, and stop while the account is disabled."
      actions={newKey}
    >
      <Loaded query={keys}>
        {({ data }) => <KeyList keys={data} remove={remove.mutateAsync} />}
      </Loaded>
    </Section>
  );
}
