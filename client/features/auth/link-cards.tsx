import { Button } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import { useTexts } from "../../language/current.ts";
import { NarrowCard } from "../../ui/narrow-card.tsx";
import { Notice } from "../../ui/notice.tsx";
import { Splash } from "../../ui/splash.tsx";
import { Loaded } from "../../ui/states.tsx";
import { TextLink } from "../../ui/text-link.tsx";
import type { OneUseLink } from "./use-link.ts";

// What every page of a one-use link shows while the link is not open.

export function ReadingLink({ title, link }: { title: string; link: OneUseLink }): ReactNode {
  if (!link.reading.error) return <Splash />;
  return (
    <NarrowCard title={title} footer={<BackToSignIn />}>
      <Loaded query={link.reading}>{() => null}</Loaded>
    </NarrowCard>
  );
}

export function SpentLink({ why, children }: { why: string; children?: ReactNode }): ReactNode {
  const { t } = useTexts();
  return (
    <NarrowCard title={t("link.spentTitle")} footer={<BackToSignIn />}>
      <Notice tone="error">{why}</Notice>
      {children}
    </NarrowCard>
  );
}

/** Its button leads through sign-in, which passes on whoever is signed in already. */
export function UsedLink(props: { title: string; outcome: string; label: string }): ReactNode {
  const { via } = useWayBack();
  return (
    <NarrowCard title={props.title}>
      <Notice tone="success">{props.outcome}</Notice>
      <Button component={Link} to={via(PATHS.signIn)} autoFocus>
        {props.label}
      </Button>
    </NarrowCard>
  );
}

export function PasswordsAreOff(): ReactNode {
  const { t } = useTexts();
  return (
    <NarrowCard title={t("signIn.forgot")} footer={<BackToSignIn />}>
      <Notice tone="info">{t("forgot.off")}</Notice>
    </NarrowCard>
  );
}

export function BackToSignIn(): ReactNode {
  const { t } = useTexts();
  return <TextLink to={useWayBack().via(PATHS.signIn)}>{t("link.backToSignIn")}</TextLink>;
}
