import type { ReactNode } from "react";
import { DeleteButton } from "../../index.ts";
import type { Client } from "./client-values.ts";
import { trpc } from "./trpc.ts";

export function DeleteClient({
  client,
  onDeleted,
}: {
  client: Client;
  onDeleted: () => void;
}): ReactNode {
  const remove = trpc.oauth.clients.delete.useMutation({ onSuccess: onDeleted });
  return (
    <DeleteButton what="this client" onConfirm={() => remove.mutateAsync({ id: client.id })}>
      Its tokens stop working at once, for everyone who uses it. This cannot be undone.
    </DeleteButton>
  );
}
