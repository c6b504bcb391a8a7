import type { ReactNode } from "react";
import { useTexts } from "../../language/current.ts";
import { Notice } from "../../ui/notice.tsx";

export function MailSent({ to }: { to: string }): ReactNode {
  const { t } = useTexts();
  return <Notice tone="success">{t("signUp.mailSent", { email: to })}</Notice>;
}
