import { Button, Card, Stack } from "@mantine/core";
import type { ReactNode } from "react";
import { Link, useNavigate, useParams } from "react-router";
import type { Post } from "../../../shared/features/blog.ts";
import { ConfirmButton, DeleteButton, Loaded, Page, trpc, useSession } from "../../index.ts";
import { Byline, Tags } from "./byline.tsx";
import { Comments } from "./comments.tsx";
import { Markdown } from "./markdown.tsx";
import { BLOG } from "./paths.ts";

export function PostPage(): ReactNode {
  const { slug = "" } = useParams();
  const { user, isAdmin } = useSession();
  const query = trpc.blog.posts.get.useQuery({ id: slug });
  return (
    <Loaded query={query}>
      {(post) => {
        const mayChange = isAdmin || post.author_id === user?.id;
        return (
          <Page
            title={post.title}
            about={<Byline of={post} />}
            actions={mayChange && <Actions post={post} />}
          >
            <Card component="article">
              <Stack>
                <Markdown>{post.content}</Markdown>
                <Tags post={post} />
              </Stack>
            </Card>
            <Comments postId={post.id} mayModerate={mayChange} />
          </Page>
        );
      }}
    </Loaded>
  );
}

function Actions({ post: { id, published } }: { post: Post }): ReactNode {
  const navigate = useNavigate();
  const publish = trpc.blog.posts.publish.useMutation();
  const unpublish = trpc.blog.posts.unpublish.useMutation();
  const remove = trpc.blog.posts.delete.useMutation({ onSuccess: () => navigate(BLOG.index) });
  const verb = published ? "Unpublish" : "Publish";
  return (
    <>
      <ConfirmButton
        key={verb}
        label={verb}
        title={`${verb} this post?`}
        variant={published ? "default" : "filled"}
        harmless
        onConfirm={() => (published ? unpublish : publish).mutateAsync({ id })}
      >
        {published ? "Only its author and admins will see it." : "Anyone will be able to read it."}
      </ConfirmButton>
      <Button component={Link} to={BLOG.edit(id)} variant="default">
        Edit
      </Button>
      <DeleteButton what="this post" onConfirm={() => remove.mutateAsync({ id })}>
        It can be restored from the list of deleted posts.
      </DeleteButton>
    </>
  );
}
