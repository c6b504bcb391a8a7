import { Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { nameOf } from "../../../../shared/names.ts";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { usePasswordsAreOn } from "../../../session/use-passwords.ts";
import { ConfirmButton } from "../../../ui/dialog-button.tsx";
import { Notice } from "../../../ui/notice.tsx";
import { Section } from "../../../ui/page.tsx";

export function Factors({ user }: { user: User }): ReactNode {
  const passwordsAreOn = usePasswordsAreOn();
  if (user.service) {
    return <Section title="Sign-in" about="This is a service account. Nobody can sign in to it." />;
  }
  return (
    <Section title="Sign-in">
      {passwordsAreOn && <Password user={user} />}
      <TwoStep user={user} />
    </Section>
  );
}

function Password({ user: { id, email, disabled } }: { user: User }): ReactNode {
  const sendReset = trpc.users.sendReset.useMutation();
  if (!email) return <Factor name="Password" state="A reset link needs an email address." />;
  if (disabled) return <Factor name="Password" state="A disabled account gets no reset link." />;
  return (
    <>
      <Factor name="Password" state="They choose a new one through a mailed link.">
        <ConfirmButton
          label="Send reset"
          title={`Send a reset link to ${email}?`}
          size="xs"
          flex="none"
          harmless
          onConfirm={() => sendReset.mutateAsync({ id })}
        >
          Nothing changes until they use the link.
        </ConfirmButton>
      </Factor>
      {sendReset.isSuccess && <Notice tone="success">A reset link is on its way.</Notice>}
    </>
  );
}

function TwoStep({ user }: { user: User }): ReactNode {
  const reset = trpc.users.resetTotp.useMutation();
  if (!user.totp_enabled) return <Factor name="Two-step sign-in" state="Off" />;
  return (
    <Factor name="Two-step sign-in" state="On, with an authenticator app">
      <ConfirmButton
        label="Reset two-step"
        title={`Remove the second factor of ${nameOf(user)}?`}
        size="xs"
        flex="none"
        onConfirm={() => reset.mutateAsync({ id: user.id })}
      >
        They will sign in without a code. First make sure that it is really they who ask.
      </ConfirmButton>
    </Factor>
  );
}

interface FactorProps {
  name: string;
  state: string;
  /** Its action. */
  children?: ReactNode;
}

function Factor({ name, state, children }: FactorProps): ReactNode {
  return (
    <Group justify="space-between" wrap="nowrap">
      <div>
        <Text size="sm" fw={500}>
          {name}
        </Text>
        <Text size="xs" c="dimmed">
          {state}
        </Text>
      </div>
      {children}
    </Group>
  );
}
