import { Button, CheckIcon, ComboboxChevron, Menu, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useMatch, useNavigate } from "react-router";
import { useOrganizations, useSession } from "../../index.ts";
import { useTexts } from "./texts.ts";

export default function Switcher(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const { query, current } = useOrganizations();
  const navigate = useNavigate();
  const isOnItsPage = useMatch("/organizations/:id");
  if (!current) return null;

  function choose(id: number): void {
    session.switchOrganization(id);
    if (isOnItsPage) void navigate(`/organizations/${id}`);
  }
  return (
    <Menu position="bottom-end" width={240} withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <Button
          variant="default"
          size="xs"
          px="xs"
          maw="min(24vw, 14rem)"
          aria-label={`${current.name}: ${t("organizations.switch")}`}
        >
          <Text span inherit truncate>
            {current.name}
          </Text>
          <ComboboxChevron size="xs" flex="none" ml={4} aria-hidden />
        </Button>
      </Menu.Target>
      <Menu.Dropdown mah="70vh" style={{ overflowY: "auto" }}>
        {query.data?.map(({ id, name }) => (
          <Menu.Item
            key={id}
            className="wrap-anywhere"
            aria-current={id === current.id}
            rightSection={id === current.id && <CheckIcon size={12} aria-hidden />}
            onClick={() => choose(id)}
          >
            {name}
          </Menu.Item>
        ))}
        <Menu.Divider />
        <Menu.Item component={Link} to="/organizations">
          {t("organizations.all")}
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
