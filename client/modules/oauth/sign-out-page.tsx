import type { ReactNode } from "react";
import { ActionButton, NarrowCard, PATHS, Splash, TextLink, useSession } from "../../index.ts";
import { NoRequest, READ_ONCE, useRequest } from "./request.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

/** Any site can link to the logout endpoint, so one that cannot prove itself gets this question. */
export default function SignOutPage(): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const request = useRequest();
  const { data: asked, error, refetch } = trpc.oauth.logout.get.useQuery({ request }, READ_ONCE);
  const confirm = trpc.oauth.logout.confirm.useMutation({
    onSuccess: ({ redirect_to }) => location.replace(redirect_to),
  });
  if (!asked) return <NoRequest error={error} refetch={refetch} />;
  if (confirm.isSuccess) return <Splash />;

  const asker = asked.app && t("oauth.signOut.askedBy", { client: asked.app.client_name });
  const about = [asker, t("oauth.access.signedInAs", { name: user?.username })].join(" ");
  return (
    <NarrowCard
      title={t("oauth.signOut.title")}
      about={about}
      footer={<TextLink to={PATHS.home}>{t("oauth.signOut.stay")}</TextLink>}
    >
      <ActionButton variant="filled" action={() => confirm.mutateAsync({ request })}>
        {t("common.signOut")}
      </ActionButton>
    </NarrowCard>
  );
}
