import { Button } from "@mantine/core";
import { lazy, type ReactNode } from "react";
import type { SignInOptionProps } from "../../index.ts";
import { useTexts } from "./texts.ts";

// It would weigh on everyone's first page.
const CodeCard = lazy(() => import("./code-card.tsx"));

export default function SignInButton(props: SignInOptionProps): ReactNode {
  const { t } = useTexts();
  return (
    <Button variant="default" onClick={() => props.show(<CodeCard {...props} />)}>
      {t("mailCodes.ask")}
    </Button>
  );
}
