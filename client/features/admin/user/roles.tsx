import { Button, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { Badges } from "../../../ui/badges.tsx";
import { edited } from "../../../ui/edited.ts";
import { FormDrawer } from "../../../ui/form-drawer.tsx";
import { Section } from "../../../ui/page.tsx";
import { useDrawer } from "../../../ui/use-drawer.ts";
import { RolePicker } from "../role-picker.tsx";

export function Roles({ user }: { user: User }): ReactNode {
  const drawer = useDrawer();
  const edit = (
    <Button variant="default" size="xs" aria-label="Edit roles" onClick={() => drawer.open()}>
      Edit
    </Button>
  );
  return (
    <Section title="Roles" actions={edit}>
      {user.roles.length > 0 ? (
        <Badges labels={user.roles} />
      ) : (
        <Text size="sm" c="dimmed">
          None
        </Text>
      )}
      {drawer.isOpen && <RolesDrawer user={user} onClose={drawer.close} />}
    </Section>
  );
}

function RolesDrawer({ user, onClose }: { user: User; onClose: () => void }): ReactNode {
  const update = trpc.users.update.useMutation();
  const form = useForm({ initialValues: { roles: user.roles } });
  return (
    <FormDrawer
      title="Edit roles"
      form={form}
      blame={{ last_admin: "roles" }}
      onSubmit={() => update.mutateAsync({ id: user.id, ...edited(form) })}
      onClose={onClose}
    >
      <RolePicker
        description="A change signs the user out everywhere."
        data-autofocus
        {...form.getInputProps("roles")}
      />
    </FormDrawer>
  );
}
