import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useNavigate } from "react-router";
import type { TotpSetup } from "../../shared/recovery.ts";
import { PATHS } from "../app/paths.ts";
import { useWayBack } from "../app/use-way-back.ts";
import { useTexts } from "../language/current.ts";
import type { FactorProps } from "../plugs/module.ts";
import { Slot } from "../plugs/slot.tsx";
import { useSession } from "../session/provider.tsx";
import { ActionButton } from "../ui/action-button.tsx";
import { Form } from "../ui/form.tsx";
import { LinkButton } from "../ui/link-button.tsx";
import { NarrowCard } from "../ui/narrow-card.tsx";
import { RecoveryCodes } from "../ui/recovery-codes.tsx";
import { TotpFields } from "../ui/totp-fields.tsx";
import { useInterlude } from "./interlude.tsx";

/** For an account that must have a second factor, and has none yet. */
export default function Enrolment({
  factors,
  ...props
}: FactorProps & { factors: string[] }): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const navigate = useNavigate();
  const { via } = useWayBack();
  const [setup, setSetup] = useState<TotpSetup>();
  const { mfaToken, show } = props;

  // Not back to a sign-up form: the account has been made.
  function leave(): void {
    show(null);
    void navigate(via(PATHS.signIn), { replace: true });
  }

  if (setup) return <Scan mfaToken={mfaToken} setup={setup} onBack={() => setSetup(undefined)} />;
  return (
    <NarrowCard
      title={t("enrolment.title")}
      about={t("enrolment.about")}
      footer={<LinkButton onClick={leave}>{t("link.backToSignIn")}</LinkButton>}
    >
      {factors.includes("totp") && (
        <ActionButton
          variant="filled"
          autoFocus
          action={() => session.startTotpEnrollment({ mfaToken }).then(setSetup)}
        >
          {t("enrolment.useApp")}
        </ActionButton>
      )}
      <Slot name="enrolment" factors={factors} props={props} />
    </NarrowCard>
  );
}

interface ScanProps {
  mfaToken: string;
  setup: TotpSetup;
  onBack: () => void;
}

function Scan({ mfaToken, setup, onBack }: ScanProps): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const { after } = useInterlude();
  const form = useForm({ initialValues: { code: "" } });

  const enable = ({ code }: typeof form.values): Promise<void> =>
    after(session.finishTotpEnrollment({ mfaToken, code }), ({ recovery_codes }, close) => (
      <CodesCard codes={recovery_codes} close={close} />
    ));

  return (
    <NarrowCard
      title={t("enrolment.title")}
      footer={<LinkButton onClick={onBack}>{t("common.back")}</LinkButton>}
    >
      <Form form={form} label={t("twoStep.turnOn")} onSubmit={enable}>
        <TotpFields setup={setup} {...form.getInputProps("code")} />
      </Form>
    </NarrowCard>
  );
}

function CodesCard(props: { codes: string[]; close: () => void }): ReactNode {
  const { t } = useTexts();
  return (
    <NarrowCard title={t("enrolment.codesTitle")}>
      <RecoveryCodes outcome={t("enrolment.done")} {...props} />
    </NarrowCard>
  );
}
