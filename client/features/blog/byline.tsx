import { Badge, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Comment, Post } from "../../../shared/features/blog.ts";
import { Time } from "../../index.ts";
import { BLOG } from "./paths.ts";

/** With the username always, since anyone can take any name. */
export function Byline({ of: { author, created_at } }: { of: Post | Comment }): ReactNode {
  return (
    <Text span size="sm" c="dimmed" className="wrap-anywhere">
      {author.name ? `${author.name} (${author.username})` : author.username} ·{" "}
      <Time iso={created_at} dateOnly />
    </Text>
  );
}

export function Tags({ post }: { post: Post }): ReactNode {
  return (
    <Group gap={6}>
      {!post.published && <Badge color="yellow">Draft</Badge>}
      {post.tags.map((tag) => (
        <Badge
          key={tag}
          component={Link}
          to={BLOG.tag(tag)}
          size="lg"
          fz="xs"
          style={{ cursor: "pointer" }}
        >
          {tag}
        </Badge>
      ))}
    </Group>
  );
}
