import { Anchor } from "@mantine/core";
import type { ReactNode } from "react";
import { generatePath, Link } from "react-router";
import { PATHS } from "../../app/paths.ts";

interface Props {
  id: number;
  /** The query string of the list of users, for the way back. */
  listSearch?: string;
  children: string;
}

export function UserLink({ id, listSearch, children }: Props): ReactNode {
  const to = generatePath(PATHS.user, { id: String(id) });
  return (
    <Anchor component={Link} to={to} state={{ listSearch }} inherit fw={500}>
      <bdi>{children}</bdi>
    </Anchor>
  );
}
