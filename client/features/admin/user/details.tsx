import { Badge, Button, Group, Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { ConfirmButton } from "../../../ui/dialog-button.tsx";
import { edited } from "../../../ui/edited.ts";
import { Facts } from "../../../ui/facts.tsx";
import { FormDrawer } from "../../../ui/form-drawer.tsx";
import { Section } from "../../../ui/page.tsx";
import { Time } from "../../../ui/time.tsx";
import { useDrawer } from "../../../ui/use-drawer.ts";
import { StatusBadge } from "../status-badge.tsx";

const NONE = (
  <Text inherit c="dimmed">
    None
  </Text>
);

export function Details({ user }: { user: User }): ReactNode {
  const drawer = useDrawer();
  const edit = (
    <Button variant="default" size="xs" aria-label="Edit details" onClick={() => drawer.open()}>
      Edit
    </Button>
  );
  return (
    <Section title="Details" actions={edit}>
      <Facts
        facts={{
          ID: user.id,
          Status: <StatusBadge user={user} />,
          Name: user.name || NONE,
          Username: user.username,
          Email: user.email ? <Email user={user} /> : NONE,
          Language: user.locale ?? NONE,
          "External ID": user.external_id ?? NONE,
          Joined: <Time iso={user.created_at} />,
          "Last sign-in": user.last_sign_in_at ? <Time iso={user.last_sign_in_at} /> : NONE,
        }}
      />
      {drawer.isOpen && <DetailsDrawer user={user} onClose={drawer.close} />}
    </Section>
  );
}

function Email({ user: { id, email, email_verified } }: { user: User }): ReactNode {
  const update = trpc.users.update.useMutation();
  return (
    <Group gap={6}>
      {email}
      <Badge color={email_verified ? "green" : "yellow"}>
        {email_verified ? "Verified" : "Not verified"}
      </Badge>
      {!email_verified && (
        <ConfirmButton
          label="Mark as verified"
          title={`Mark ${email} as verified?`}
          size="compact-xs"
          harmless
          onConfirm={() => update.mutateAsync({ id, email_verified: true })}
        >
          Apps will trust that this address is theirs. Do it only if you know that it is.
        </ConfirmButton>
      )}
    </Group>
  );
}

function DetailsDrawer({ user, onClose }: { user: User; onClose: () => void }): ReactNode {
  const update = trpc.users.update.useMutation();
  const form = useForm({
    initialValues: {
      name: user.name ?? "",
      email: user.email ?? "",
      external_id: user.external_id ?? "",
    },
  });

  function save(): Promise<unknown> {
    const { email, ...rest } = edited(form);
    return update.mutateAsync({ id: user.id, ...rest, email: email?.trim() === "" ? null : email });
  }

  return (
    <FormDrawer title="Edit details" form={form} onSubmit={save} onClose={onClose}>
      <TextInput label="Name" autoComplete="off" data-autofocus {...form.getInputProps("name")} />
      <TextInput
        label="Email"
        description="A new address is not verified."
        inputMode="email"
        autoComplete="off"
        {...form.getInputProps("email")}
      />
      <TextInput
        label="External ID"
        description="This person's ID in another system."
        autoComplete="off"
        {...form.getInputProps("external_id")}
      />
    </FormDrawer>
  );
}
