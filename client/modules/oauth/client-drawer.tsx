import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { ConfirmButton, FormDrawer } from "../../index.ts";
import { ClientFields } from "./client-fields.tsx";
import { type Client, changedFields, toFields, toValues } from "./client-values.ts";
import { Copyable, type Credentials } from "./credentials-dialog.tsx";
import { DeleteClient } from "./delete-client.tsx";
import { trpc } from "./trpc.ts";

interface Props {
  client: Client | undefined;
  onClose: () => void;
  onCredentials: (credentials: Credentials) => void;
}

export function ClientDrawer({ client, onClose, onCredentials }: Props): ReactNode {
  const form = useForm({ initialValues: toValues(client) });
  const create = trpc.oauth.clients.create.useMutation({
    onSuccess: (made) => onCredentials(made),
  });
  // A client that had no secret gets one when it is changed to need one.
  const showSecret = {
    onSuccess: (saved: Credentials) => saved.client_secret && onCredentials(saved),
  };
  const update = trpc.oauth.clients.update.useMutation(showSecret);
  const replaceSecret = trpc.oauth.clients.replaceSecret.useMutation(showSecret);

  return (
    <FormDrawer
      title={client ? "Edit client" : "New client"}
      form={form}
      onClose={onClose}
      onSubmit={(values) =>
        client
          ? update.mutateAsync({ id: client.id, ...changedFields(client, values) })
          : create.mutateAsync(toFields(values))
      }
      actions={client && <DeleteClient client={client} onDeleted={onClose} />}
    >
      {client && <Copyable label="Client ID" text={client.client_id} />}
      {client && client.token_endpoint_auth_method !== "none" && (
        <ConfirmButton
          label="Replace secret"
          title="Replace the secret?"
          size="xs"
          mr="auto"
          onConfirm={() => replaceSecret.mutateAsync({ id: client.id })}
        >
          The present secret stops working at once. The app gets no tokens until it has the new one.
        </ConfirmButton>
      )}
      <ClientFields form={form} />
      {client && (
        <Text size="xs" c="dimmed">
          Taking away a scope, a role or something that it may do ends the tokens that it holds. So
          does a change to or from having no secret.
        </Text>
      )}
    </FormDrawer>
  );
}
