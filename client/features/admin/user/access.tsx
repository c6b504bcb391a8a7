import { Group } from "@mantine/core";
import type { ReactNode } from "react";
import { useNavigate } from "react-router";
import { nameOf } from "../../../../shared/names.ts";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { ConfirmButton, DeleteButton } from "../../../ui/dialog-button.tsx";
import { Section } from "../../../ui/page.tsx";

export function Access({ user, afterDeletion }: { user: User; afterDeletion: string }): ReactNode {
  const { id, disabled } = user;
  const navigate = useNavigate();
  const update = trpc.users.update.useMutation();
  const remove = trpc.users.delete.useMutation({
    onSuccess: () => navigate(afterDeletion, { replace: true }),
  });
  const toggle = disabled ? "Enable" : "Disable";
  return (
    <Section title="Access" about="A disabled account keeps its data, and cannot sign in.">
      <Group gap="xs">
        <ConfirmButton
          label={toggle}
          title={`${toggle} ${nameOf(user)}?`}
          harmless={disabled}
          onConfirm={() => update.mutateAsync({ id, disabled: !disabled })}
        >
          {disabled
            ? "They can sign in again."
            : "They are signed out at once, and cannot sign in."}
        </ConfirmButton>
        <DeleteButton what={nameOf(user)} onConfirm={() => remove.mutateAsync({ id })}>
          This removes the account and everything it wrote. It cannot be undone.
        </DeleteButton>
      </Group>
    </Section>
  );
}
