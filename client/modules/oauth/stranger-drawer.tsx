import { Group } from "@mantine/core";
import type { ReactNode } from "react";
import { Facts, Notice, SideDrawer, Time } from "../../index.ts";
import type { Client } from "./client-values.ts";
import { DeleteClient } from "./delete-client.tsx";

/** A client that no admin added. */
export function StrangerDrawer({
  client,
  onClose,
}: {
  client: Client;
  onClose: () => void;
}): ReactNode {
  return (
    <SideDrawer title={client.client_name} onClose={onClose}>
      <Notice tone="info">
        This app registered itself and chose its own name. It can be deleted, but not edited. It can
        register again while OAUTH_REGISTRATION is open.
      </Notice>
      <Facts
        facts={{
          "Client ID": client.client_id,
          "Redirects to": client.redirect_uris.map((uri) => <div key={uri}>{uri}</div>),
          Scopes: client.scope ?? "Any",
          Added: <Time iso={client.created_at} />,
        }}
      />
      <Group>
        <DeleteClient client={client} onDeleted={onClose} />
      </Group>
    </SideDrawer>
  );
}
