import { Button } from "@mantine/core";
import type { ReactNode } from "react";
import type { SignInOptionProps } from "../../index.ts";
import CodeCard from "./code-card.tsx";
import { useTexts } from "./texts.ts";

export default function SignUpButton(props: SignInOptionProps): ReactNode {
  const { t } = useTexts();
  return (
    <Button variant="default" onClick={() => props.show(<CodeCard {...props} />)}>
      {t("mailCodes.signUp")}
    </Button>
  );
}
