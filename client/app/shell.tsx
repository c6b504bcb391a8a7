import { AppShell, Badge, Burger, Button, Container, Group, Text } from "@mantine/core";
import { useDisclosure, useNetwork } from "@mantine/hooks";
import { type ReactNode, Suspense } from "react";
import { Link, Outlet, useHref, useLocation } from "react-router";
import { nameOf } from "../../shared/names.ts";
import { useTexts } from "../language/current.ts";
import { Slot } from "../plugs/slot.tsx";
import { useSession } from "../session/provider.tsx";
import { Brand } from "../ui/brand.tsx";
import { Notice } from "../ui/notice.tsx";
import { Loading } from "../ui/states.tsx";
import { catchLostFocus } from "./focus.ts";
import { Navigation, useHasNavigation } from "./navigation.tsx";
import { PATHS, returningTo } from "./paths.ts";

export default function Shell(): ReactNode {
  const { t } = useTexts();
  const { site } = useSession();
  const [menuIsOpen, menu] = useDisclosure();
  const hasNavigation = useHasNavigation();
  const { online } = useNetwork();
  // A bare "#content" would be read against <base>, and lead to the home page.
  const { pathname, search } = useLocation();
  const skipTo = useHref({ pathname, search, hash: "#content" });

  return (
    <AppShell
      header={{ height: 56 }}
      navbar={
        hasNavigation
          ? { width: 220, breakpoint: "sm", collapsed: { mobile: !menuIsOpen } }
          : undefined
      }
    >
      <AppShell.Header>
        <Button component="a" href={skipTo} className="skip-link">
          {t("shell.skip")}
        </Button>
        <Group h="100%" px="md" justify="space-between" wrap="nowrap">
          <Group gap="sm" wrap="nowrap" miw={0}>
            {hasNavigation && (
              <Burger
                opened={menuIsOpen}
                onClick={menu.toggle}
                hiddenFrom="sm"
                size="sm"
                aria-label={t("shell.menu")}
                aria-expanded={menuIsOpen}
              />
            )}
            <Brand />
            {site.demo && <Badge color="yellow">{t("shell.demo")}</Badge>}
          </Group>
          <WhoIsHere />
        </Group>
      </AppShell.Header>

      {/* Hidden outright when closed, so that its links leave the tab order. */}
      {hasNavigation && (
        <AppShell.Navbar
          p="sm"
          aria-label={t("shell.navigation")}
          visibleFrom={menuIsOpen ? undefined : "sm"}
        >
          <Navigation onChoose={menu.close} />
        </AppShell.Navbar>
      )}

      <AppShell.Main id="content" tabIndex={-1} ref={catchLostFocus}>
        <Container size={hasNavigation ? "lg" : "md"} py="xl">
          {!online && (
            <Notice tone="warning" mb="md">
              {t("shell.offline")}
            </Notice>
          )}
          <Suspense fallback={<Loading />}>
            <Outlet />
          </Suspense>
        </Container>
      </AppShell.Main>
    </AppShell>
  );
}

function WhoIsHere(): ReactNode {
  const { t } = useTexts();
  const { user, session } = useSession();
  const { pathname } = useLocation();
  if (!user) {
    return (
      <Button component={Link} to={returningTo(PATHS.signIn, pathname)} size="xs" flex="none">
        {t("common.signIn")}
      </Button>
    );
  }
  return (
    <Group gap="sm" wrap="nowrap" flex="none">
      <Slot name="header" props={{}} />
      <Text size="sm" c="dimmed" maw="30vw" truncate visibleFrom="xs">
        {nameOf(user)}
      </Text>
      <Button variant="default" size="xs" flex="none" onClick={() => session.signOut()}>
        {t("common.signOut")}
      </Button>
    </Group>
  );
}
