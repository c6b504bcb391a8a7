import { Badge, Group, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { z } from "../../../shared/index.ts";
import type { identity } from "../../../shared/modules/providers/schemas.ts";
import {
  ActionButton,
  ConfirmButton,
  formatTime,
  Loaded,
  Section,
  useConfirmed,
  useSession,
} from "../../index.ts";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";
import { useHeldConfirmation } from "./use-held-confirmation.ts";
import { useProviders } from "./use-providers.ts";

export default function LinkedAccounts(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const confirmed = useConfirmed();
  const links = trpc.providers.list.useQuery();
  // Now, so that no dialog has to open for it later.
  useHeldConfirmation();

  const link = (provider: string): Promise<void> =>
    confirmed((confirmation) => session.linkProvider({ provider, confirmation }));

  return (
    <Section title={t("providers.title")} about={t("providers.about")}>
      <Loaded query={links}>
        {({ data }) =>
          data.length > 0 && (
            <Stack component="ul" gap="sm" m={0} p={0}>
              {data.map((each) => (
                <Linked key={each.id} {...each} />
              ))}
            </Stack>
          )
        }
      </Loaded>
      <Group gap="xs">
        {useProviders().map(({ name, label }) => (
          <ActionButton key={name} action={() => link(name)}>
            {t("providers.link", { provider: label })}
          </ActionButton>
        ))}
      </Group>
    </Section>
  );
}

type Link = z.output<typeof identity>;

function Linked({ id, label, email, is_usable, created_at }: Link): ReactNode {
  const { t, language } = useTexts();
  const confirmed = useConfirmed();
  const unlink = trpc.providers.unlink.useMutation();
  const name = email ? `${label} (${email})` : label;
  return (
    <Group component="li" justify="space-between" wrap="nowrap">
      <div className="wrap-anywhere">
        <Group gap="xs">
          <Text size="sm" fw={500}>
            {label}
          </Text>
          {!is_usable && <Badge color="gray">{t("waysIn.unusable")}</Badge>}
        </Group>
        <Text size="xs" c="dimmed">
          {email && `${email} · `}
          {t("providers.linkedOn", { time: formatTime(language, created_at) })}
        </Text>
      </div>
      <ConfirmButton
        label={t("providers.unlink")}
        aria-label={t("providers.unlinkOne", { name })}
        title={t("providers.unlinkTitle", { provider: label })}
        size="xs"
        flex="none"
        onConfirm={() => confirmed((confirmation) => unlink.mutateAsync({ id, confirmation }))}
      >
        {t("providers.unlinkAbout", { name })}
      </ConfirmButton>
    </Group>
  );
}
