import { Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { PATHS } from "../../app/paths.ts";
import { useWayBack } from "../../app/use-way-back.ts";
import { useTexts } from "../../language/current.ts";
import { TextLink } from "../../ui/text-link.tsx";
import { CorrectEmail } from "./correct-email.tsx";
import { MailSent } from "./mail-sent.tsx";

interface Props {
  credentials: { username: string; password: string };
}

/** The ways on for someone whose sign-in was refused until they verify their email address. */
export default function Unverified({ credentials }: Props): ReactNode {
  const { t } = useTexts();
  const { via } = useWayBack();
  const [correctedTo, setCorrectedTo] = useState<string>();
  return (
    <>
      <Text size="sm" ta="center">
        <TextLink to={via(PATHS.verifyEmail)}>{t("signIn.newLink")}</TextLink>
      </Text>
      <CorrectEmail credentials={credentials} onSent={setCorrectedTo} />
      {correctedTo && <MailSent to={correctedTo} />}
    </>
  );
}
