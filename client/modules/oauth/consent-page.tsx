import { Text } from "@mantine/core";
import type { ReactNode } from "react";
import { NarrowCard } from "../../index.ts";
import { AccessCard } from "./access-card.tsx";
import { NoRequest, READ_ONCE, useRequest } from "./request.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

export default function ConsentPage(): ReactNode {
  const { t } = useTexts();
  const request = useRequest();
  const { data: asked, error, refetch } = trpc.oauth.consent.get.useQuery({ request }, READ_ONCE);
  const decide = trpc.oauth.consent.decide.useMutation({
    onSuccess: ({ redirect_to }) => location.replace(redirect_to),
  });
  if (!asked) return <NoRequest error={error} refetch={refetch} />;

  // A redirect to a program's own scheme opens that program, and leaves this page on screen.
  if (decide.isSuccess) {
    return (
      <NarrowCard title={t("oauth.consent.returning", { client: asked.app.client_name })}>
        <Text role="status" size="sm" ta="center">
          {t("oauth.consent.returningAbout")}
        </Text>
      </NarrowCard>
    );
  }
  return (
    <AccessCard asked={asked} decide={(allow) => decide.mutateAsync({ request, allow })}>
      <Text size="sm" className="wrap-anywhere">
        {t(asked.is_local ? "oauth.consent.toProgram" : "oauth.consent.toSite")}{" "}
        <strong>{asked.destination}</strong>
      </Text>
    </AccessCard>
  );
}
