import { Group, Stack, Text, Textarea } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useState } from "react";
import { useLocation } from "react-router";
import {
  DeleteButton,
  Empty,
  Form,
  Loaded,
  PATHS,
  Pager,
  returningTo,
  Section,
  sendEntry,
  TextLink,
  trpc,
  useSession,
} from "../../index.ts";
import { Byline } from "./byline.tsx";

export function Comments({
  postId,
  mayModerate,
}: {
  postId: number;
  mayModerate: boolean;
}): ReactNode {
  const { user } = useSession();
  const { pathname } = useLocation();
  const [page, setPage] = useState(1);
  const comments = trpc.blog.comments.list.useQuery({ post_id: postId, page });
  const remove = trpc.blog.comments.delete.useMutation();

  return (
    <Section title="Comments">
      {user ? (
        <CommentForm postId={postId} onAdded={() => setPage(1)} />
      ) : (
        <Text size="sm">
          <TextLink to={returningTo(PATHS.signIn, pathname)}>Sign in to comment</TextLink>
        </Text>
      )}
      <Loaded query={comments}>
        {(list) => (
          <>
            {list.total === 0 && <Empty>No comments yet.</Empty>}
            <Stack component="ul" m={0} p={0}>
              {list.data.map((comment) => (
                <Group component="li" key={comment.id} justify="space-between" wrap="nowrap">
                  <div className="wrap-anywhere">
                    <Byline of={comment} />
                    <Text style={{ whiteSpace: "pre-wrap" }}>{comment.content}</Text>
                  </div>
                  {(mayModerate || comment.author_id === user?.id) && (
                    <DeleteButton
                      what="this comment"
                      size="xs"
                      onConfirm={() => remove.mutateAsync({ id: comment.id })}
                    />
                  )}
                </Group>
              ))}
            </Stack>
            <Pager page={list} onChange={setPage} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

function CommentForm({ postId, onAdded }: { postId: number; onAdded: () => void }): ReactNode {
  const form = useForm({ initialValues: { content: "" } });
  const create = trpc.blog.comments.create.useMutation({ onSuccess: onAdded });
  return (
    <Form
      form={form}
      label="Comment"
      actions={null}
      onSubmit={(values) =>
        sendEntry(form, "content", create.mutateAsync({ ...values, post_id: postId }))
      }
    >
      <Textarea aria-label="Your comment" rows={3} {...form.getInputProps("content")} />
    </Form>
  );
}
