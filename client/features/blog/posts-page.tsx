import { Anchor, Button, Card, Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { Link } from "react-router";
import type { Post } from "../../../shared/features/blog.ts";
import { ConfirmButton, Filter, ListView, Page, trpc, useList, useSession } from "../../index.ts";
import { Byline, Tags } from "./byline.tsx";
import { Excerpt } from "./markdown.tsx";
import { BLOG } from "./paths.ts";

const VIEWS = { mine: "My posts", drafts: "Drafts", deleted: "Deleted" };
const FILTERS = {
  published: { published: true },
  mine: { mine: true },
  drafts: { published: false },
  deleted: { deleted: true },
};

export function PostsPage(): ReactNode {
  const { user } = useSession();
  const list = useList();
  const tag = list.filter("tag");
  const view = (user && list.filter("view", ["mine", "drafts", "deleted"])) ?? "published";
  const posts = trpc.blog.posts.list.useQuery(
    { ...list.input, ...FILTERS[view], tag },
    list.options,
  );

  const filters = (
    <>
      {user && <Filter list={list} name="view" label="Show" all="Published" choices={VIEWS} />}
      {tag && (
        <Button
          variant="light"
          aria-label={`Stop filtering by ${tag}`}
          onClick={() => list.set("tag", undefined)}
        >
          {tag} ×
        </Button>
      )}
    </>
  );

  return (
    <Page
      title="Blog"
      about="Anyone can read a published post. Its author or an admin can change it."
      actions={
        <Button component={Link} to={BLOG.write}>
          Write a post
        </Button>
      }
    >
      <ListView label="posts" list={list} query={posts} filters={filters}>
        {(rows) =>
          rows.map((post) => <PostCard key={post.id} post={post} isDeleted={view === "deleted"} />)
        }
      </ListView>
    </Page>
  );
}

function PostCard({ post, isDeleted }: { post: Post; isDeleted: boolean }): ReactNode {
  const restore = trpc.blog.posts.restore.useMutation();
  return (
    <Card component="article" className="wrap-anywhere">
      <Stack gap="xs">
        <Title order={2}>
          {isDeleted ? (
            post.title
          ) : (
            <Anchor component={Link} to={BLOG.post(post.slug)} inherit>
              {post.title}
            </Anchor>
          )}
        </Title>
        <Text size="sm" lineClamp={2}>
          <Excerpt>{post.content}</Excerpt>
        </Text>
        <Group justify="space-between">
          <Byline of={post} />
          {isDeleted ? (
            <ConfirmButton
              label="Restore"
              title="Restore this post?"
              size="xs"
              harmless
              onConfirm={() => restore.mutateAsync({ id: post.id })}
            >
              It comes back as it was, with its comments.
            </ConfirmButton>
          ) : (
            <Tags post={post} />
          )}
        </Group>
      </Stack>
    </Card>
  );
}
