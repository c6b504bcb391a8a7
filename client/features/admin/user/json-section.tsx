import { Button, Code, Text, Textarea } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { FormDrawer } from "../../../ui/form-drawer.tsx";
import { Section } from "../../../ui/page.tsx";
import { useDrawer } from "../../../ui/use-drawer.ts";
import { faultOfJson, parseObject } from "./json-text.ts";

const FIELDS = {
  metadata: { title: "Metadata", about: "The user cannot change it." },
  profile: { title: "Profile", about: "The user can change it." },
};

interface Props {
  user: User;
  field: keyof typeof FIELDS;
}

export function JsonSection({ user, field }: Props): ReactNode {
  const drawer = useDrawer();
  const edit = (
    <Button variant="default" size="xs" aria-label={`Edit ${field}`} onClick={() => drawer.open()}>
      Edit
    </Button>
  );
  return (
    <Section {...FIELDS[field]} actions={edit}>
      {Object.keys(user[field]).length > 0 ? (
        <Code block className="wrap-anywhere" style={{ whiteSpace: "pre-wrap" }}>
          {JSON.stringify(user[field], null, 2)}
        </Code>
      ) : (
        <Text size="sm" c="dimmed">
          Empty
        </Text>
      )}
      {drawer.isOpen && <JsonDrawer user={user} field={field} onClose={drawer.close} />}
    </Section>
  );
}

function JsonDrawer({ user, field, onClose }: Props & { onClose: () => void }): ReactNode {
  const update = trpc.users.update.useMutation();
  const form = useForm<Record<string, string>>({
    initialValues: { [field]: JSON.stringify(user[field], null, 2) },
    validate: { [field]: faultOfJson },
  });
  return (
    <FormDrawer
      title={`Edit ${field}`}
      form={form}
      onSubmit={(values) =>
        update.mutateAsync({ id: user.id, [field]: parseObject(values[field] ?? "") })
      }
      onClose={onClose}
    >
      <Textarea
        label={FIELDS[field].title}
        description="A JSON object. Saving replaces all of it."
        rows={14}
        resize="vertical"
        spellCheck={false}
        autoCapitalize="none"
        styles={{ input: { fontFamily: "var(--mantine-font-family-monospace)" } }}
        data-autofocus
        {...form.getInputProps(field)}
      />
    </FormDrawer>
  );
}
