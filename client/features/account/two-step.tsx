import { Badge, Button, Code, Group, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { renderSVG } from "uqr";
import type { TotpSetup } from "../../../shared/recovery.ts";
import type { User } from "../../../shared/users.ts";
import { useSession } from "../../session/provider.tsx";
import { trpc } from "../../session/trpc.ts";
import { useRenewal } from "../../session/use-renewal.ts";
import { CodeField } from "../../ui/code-field.tsx";
import { CopyButton } from "../../ui/copy.tsx";
import { DialogButton, DialogForm } from "../../ui/dialog-button.tsx";
import { Section } from "../../ui/page.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

interface StepProps {
  close: () => void;
}

export function TwoStep({ user: { totp_enabled } }: { user: User }): ReactNode {
  return (
    <Section title="Two-step sign-in" about="Asks for a code from an authenticator app as well.">
      <Badge color={totp_enabled ? "green" : "gray"}>{totp_enabled ? "On" : "Off"}</Badge>
      <Group>
        {/* Both stay mounted: turning it on must not close the dialog that shows the recovery codes. */}
        <DialogButton
          label="Turn on"
          title="Turn on two-step sign-in"
          display={totp_enabled ? "none" : undefined}
          isHeld={totp_enabled}
          dialog={(close) => <AskPassword close={close} />}
        />
        <DialogButton
          label="Turn off"
          title="Turn off two-step sign-in?"
          display={totp_enabled ? undefined : "none"}
          dialog={(close) => <TurnOff close={close} />}
        />
      </Group>
    </Section>
  );
}

function AskPassword({ close }: StepProps): ReactNode {
  const setup = trpc.auth.totp.setup.useMutation();
  const form = useForm({ initialValues: { password: "" } });
  if (setup.data) return <Scan setup={setup.data} close={close} />;
  return (
    <DialogForm form={form} label="Continue" close={close} onSubmit={setup.mutateAsync}>
      <PasswordField data-autofocus {...form.getInputProps("password")} />
    </DialogForm>
  );
}

function Scan({ setup, close }: StepProps & { setup: TotpSetup }): ReactNode {
  const enable = useRenewal(useSession().session.enableTotp);
  const form = useForm({ initialValues: { code: "" } });
  if (enable.data) return <RecoveryCodes codes={enable.data.recovery_codes} close={close} />;
  const image = `data:image/svg+xml,${encodeURIComponent(renderSVG(setup.uri, { border: 4 }))}`;
  return (
    <DialogForm form={form} label="Turn on" close={close} onSubmit={enable.mutateAsync}>
      <Stack align="center" gap="xs">
        <Text size="sm">Scan this with your authenticator app, or type the key into it.</Text>
        <img src={image} alt="QR code of the key" width={200} height={200} />
        <Code className="wrap-anywhere">{setup.secret}</Code>
      </Stack>
      <CodeField
        description="The six digits that the app now shows."
        inputMode="numeric"
        autoFocus
        {...form.getInputProps("code")}
      />
    </DialogForm>
  );
}

function RecoveryCodes({ codes, close }: StepProps & { codes: string[] }): ReactNode {
  return (
    <Stack>
      <Text size="sm" role="status">
        It is on, and your other devices have been signed out. Keep these recovery codes somewhere
        safe: each signs you in once without the app, and they are not shown again.
      </Text>
      <Code block>{codes.join("\n")}</Code>
      <Group justify="space-between">
        <Button onClick={close} autoFocus>
          I have saved them
        </Button>
        <CopyButton text={codes.join("\n")} />
      </Group>
    </Stack>
  );
}

function TurnOff({ close }: StepProps): ReactNode {
  const disable = trpc.auth.totp.disable.useMutation({ onSuccess: close });
  const form = useForm({ initialValues: { password: "", code: "" } });
  return (
    <DialogForm form={form} label="Turn off" danger close={close} onSubmit={disable.mutateAsync}>
      <PasswordField data-autofocus {...form.getInputProps("password")} />
      <CodeField {...form.getInputProps("code")} />
    </DialogForm>
  );
}
