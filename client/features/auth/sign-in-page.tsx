import { useForm } from "@mantine/form";
import { type ReactNode, useEffect } from "react";
import { useLocation } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import { type Report, reportIn, signInRequest } from "../../gate/request.ts";
import { useSignInFlow } from "../../gate/use-sign-in-flow.tsx";
import { useTexts } from "../../language/current.ts";
import { explainCode } from "../../language/explain.ts";
import { Slot, useFillings } from "../../plugs/slot.tsx";
import { useSession } from "../../session/provider.tsx";
import { usePasswordsAreOn } from "../../session/use-passwords.ts";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import { PasswordForm } from "./password-form.tsx";
import { useCanSignUp } from "./use-can-sign-up.ts";

export default function SignInPage(): ReactNode {
  const texts = useTexts();
  const { t } = texts;
  const { site, user, endedBecause } = useSession();
  const { via } = useWayBack();
  const { loginHint } = signInRequest(useLocation().search);
  const report = useReport();
  const { step, attempt, show } = useSignInFlow(report);
  // Here, so that what was typed outlasts a step.
  const form = useForm({ initialValues: { username: loginHint, password: "" } });
  const passwordsAreOn = usePasswordsAreOn();
  const hasOptions = useFillings("signIn").length > 0;

  const signUp = useCanSignUp() && (
    <>
      {t("signIn.newHere")} <TextLink to={via(PATHS.signUp)}>{t("signUp.title")}</TextLink>
    </>
  );

  if (step) return step;
  return (
    <NarrowCard
      title={t("signIn.title")}
      about={t(user ? "signIn.again" : "signIn.about")}
      footer={signUp}
    >
      {site.demo && <Notice tone="warning">{t("signIn.demo")}</Notice>}
      {site.setup_waiting && !site.demo && <Notice tone="info">{t("signIn.setupWaiting")}</Notice>}
      {endedBecause && <Notice tone="info">{t(`signIn.ended.${endedBecause}`)}</Notice>}
      {report && !report.mfaToken && (
        <Notice tone="error">{explainCode(texts, report.code)}</Notice>
      )}
      {passwordsAreOn && <PasswordForm form={form} attempt={attempt} />}
      {!passwordsAreOn && !hasOptions && <Notice tone="info">{t("signIn.noMethod")}</Notice>}
      <Slot name="signIn" props={{ attempt, show, name: form.values.username }} />
    </NarrowCard>
  );
}

/** It takes the report out of the address bar and the history. The router, untold, still has it. */
function useReport(): Report | undefined {
  const { hash } = useLocation();
  useEffect(() => {
    if (reportIn(hash))
      history.replaceState(history.state, "", location.pathname + location.search);
  }, [hash]);
  return reportIn(hash);
}
