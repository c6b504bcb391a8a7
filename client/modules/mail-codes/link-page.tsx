import { Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { useLocation, useNavigate } from "react-router";
import { nameOf } from "../../../shared/index.ts";
import {
  BackToSignIn,
  Form,
  failureOf,
  GoBack,
  Loaded,
  NarrowCard,
  Notice,
  useSession,
  useSignInFlow,
} from "../../index.ts";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

/** The token is in the fragment, and only the button spends it, so a scanner's visit costs nothing. */
export default function LinkPage(): ReactNode {
  const { t } = useTexts();
  const { session, user } = useSession();
  const { search, hash, state } = useLocation();
  const navigate = useNavigate();
  const { client } = trpc.useUtils();
  const { step, attempt } = useSignInFlow();
  const form = useForm();
  const token = new URLSearchParams(hash.slice(1)).get("token") ?? "";
  // A sign-in remounts the page, so the history entry keeps which one there was before the button.
  const isDone = Boolean(state && user && user.last_sign_in_at !== state.signedInAt);
  const link = useQuery({
    queryKey: ["sign-in link", token],
    queryFn: () => client.mailCodes.readLink.mutate({ token }),
    enabled: !isDone,
    staleTime: "static",
  });

  async function signIn(): Promise<void> {
    await navigate(
      { search, hash },
      { replace: true, state: { signedInAt: user?.last_sign_in_at } },
    );
    await attempt(session.signInWithCode({ token }));
  }

  if (isDone) return <GoBack />;
  if (step) return step;
  if (link.error && "token" in failureOf(link.error).fields) {
    return (
      <NarrowCard title={t("link.spentTitle")} footer={<BackToSignIn />}>
        <Notice tone="error">{t("link.spent")}</Notice>
      </NarrowCard>
    );
  }
  return (
    <NarrowCard title={t("signIn.title")} footer={<BackToSignIn />}>
      <Loaded query={link}>
        {({ email }) => (
          <Form form={form} label={t("common.signIn")} onSubmit={signIn}>
            <Text ta="center" className="wrap-anywhere">
              {t("mailCodes.linkQuestion", { email })}
            </Text>
            <Text size="sm" c="dimmed" ta="center">
              {t("mailCodes.linkWarning")}
            </Text>
            {user && user.email !== email && (
              <Notice tone="warning">{t("mailCodes.signedIn", { name: nameOf(user) })}</Notice>
            )}
          </Form>
        )}
      </Loaded>
    </NarrowCard>
  );
}
