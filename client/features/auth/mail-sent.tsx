import type { ReactNode } from "react";
import { Notice } from "../../ui/notice.tsx";

export function MailSent({ to }: { to: string }): ReactNode {
  return <Notice tone="success">A mail is on its way to {to}. Open its link, then sign in.</Notice>;
}
