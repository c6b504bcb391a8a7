import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import type { User } from "../../../shared/users.ts";
import { trpc } from "../../session/trpc.ts";
import { Badges } from "../../ui/badges.tsx";
import { Facts } from "../../ui/facts.tsx";
import { Form } from "../../ui/form.tsx";
import { Section } from "../../ui/page.tsx";

export function Profile({ user }: { user: User }): ReactNode {
  const update = trpc.users.updateMe.useMutation();
  const form = useForm({ initialValues: { name: user.name ?? "" } });
  return (
    <Section title="Profile">
      <Facts facts={{ Username: user.username, Roles: <Badges labels={user.roles} /> }} />
      <Form form={form} label="Save" done="Saved." actions={null} onSubmit={update.mutateAsync}>
        <TextInput label="Name" autoComplete="name" {...form.getInputProps("name")} />
      </Form>
    </Section>
  );
}
