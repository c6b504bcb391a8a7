import { AppShell, Badge, Burger, Button, Container, Group, Text } from "@mantine/core";
import { useDisclosure, useNetwork } from "@mantine/hooks";
import { type ReactNode, Suspense } from "react";
import { Link, Outlet, useHref, useLocation } from "react-router";
import { useSession } from "../session/provider.tsx";
import { Brand } from "../ui/brand.tsx";
import { Notice } from "../ui/notice.tsx";
import { Loading } from "../ui/states.tsx";
import { catchLostFocus } from "./focus.ts";
import { Navigation } from "./navigation.tsx";
import { PATHS, returningTo } from "./paths.ts";

export default function Shell(): ReactNode {
  const { site } = useSession();
  const [menuIsOpen, menu] = useDisclosure();
  const { online } = useNetwork();
  // A bare "#content" would be read against <base>, and lead to the home page.
  const { pathname, search } = useLocation();
  const skipTo = useHref({ pathname, search, hash: "#content" });

  return (
    <AppShell
      header={{ height: 56 }}
      navbar={{ width: 220, breakpoint: "sm", collapsed: { mobile: !menuIsOpen } }}
    >
      <AppShell.Header>
        <Button component="a" href={skipTo} className="skip-link">
          Skip to content
        </Button>
        <Group h="100%" px="md" justify="space-between" wrap="nowrap">
          <Group gap="sm" wrap="nowrap">
            <Burger
              opened={menuIsOpen}
              onClick={menu.toggle}
              hiddenFrom="sm"
              size="sm"
              aria-label="Menu"
              aria-expanded={menuIsOpen}
            />
            <Brand />
            {site.demo && <Badge color="yellow">Demo</Badge>}
          </Group>
          <WhoIsHere />
        </Group>
      </AppShell.Header>

      {/* Hidden outright when closed, so that its links leave the tab order. */}
      <AppShell.Navbar p="sm" aria-label="Main" visibleFrom={menuIsOpen ? undefined : "sm"}>
        <Navigation onChoose={menu.close} />
      </AppShell.Navbar>

      <AppShell.Main id="content" tabIndex={-1} ref={catchLostFocus}>
        <Container size="lg" py="xl">
          {!online && (
            <Notice tone="warning" mb="md">
              You are offline. You stay signed in, but nothing can be loaded or saved.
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
  const { user, session } = useSession();
  const { pathname } = useLocation();
  if (!user) {
    return (
      <Button component={Link} to={returningTo(PATHS.signIn, pathname)} size="xs">
        Sign in
      </Button>
    );
  }
  return (
    <Group gap="sm" wrap="nowrap" miw={0}>
      <Text size="sm" c="dimmed" truncate visibleFrom="xs">
        {user.username}
      </Text>
      <Button variant="default" size="xs" flex="none" onClick={() => session.signOut()}>
        Sign out
      </Button>
    </Group>
  );
}
