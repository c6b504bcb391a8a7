import { Button, Card, SimpleGrid, Textarea, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { type ReactNode, useDeferredValue } from "react";
import { Link, useNavigate, useParams } from "react-router";
import type { Post } from "../../../shared/features/blog.ts";
import { Empty, edited, Form, Loaded, Page, Section, trpc, WordsField } from "../../index.ts";
import { Markdown } from "./markdown.tsx";
import { BLOG } from "./paths.ts";
import { useUnsaved } from "./use-unsaved.ts";

export function NewPostPage(): ReactNode {
  return <Editor />;
}

export function EditPostPage(): ReactNode {
  const { id = "" } = useParams();
  // Never from the cache: the form takes its values once, and they must be the latest.
  const query = trpc.blog.posts.get.useQuery({ id }, { gcTime: 0 });
  return <Loaded query={query}>{(post) => <Editor post={post} />}</Loaded>;
}

function Editor({ post }: { post?: Post }): ReactNode {
  const navigate = useNavigate();
  const { title = "", content = "", tags = [] } = post ?? {};
  const form = useForm({ initialValues: { title, content, tags: tags.join(", ") } });
  const preview = useDeferredValue(form.values.content);
  const unsaved = useUnsaved(form, post?.id);

  function onSuccess({ slug }: Post): void {
    unsaved.discard();
    void navigate(BLOG.post(slug));
  }
  const create = trpc.blog.posts.create.useMutation({ onSuccess });
  const update = trpc.blog.posts.update.useMutation({ onSuccess });

  return (
    <Page title={post ? "Edit post" : "Write a post"}>
      <SimpleGrid cols={{ base: 1, lg: 2 }} spacing="lg">
        <Card>
          <Form
            form={form}
            label={post ? "Save" : "Save draft"}
            onSubmit={(values) =>
              post
                ? update.mutateAsync({ id: post.id, ...edited(form) })
                : create.mutateAsync(values)
            }
            actions={
              <Button
                component={Link}
                to={post ? BLOG.post(post.slug) : BLOG.index}
                variant="default"
                onClick={unsaved.discard}
              >
                Cancel
              </Button>
            }
          >
            <TextInput label="Title" required autoFocus {...form.getInputProps("title")} />
            <WordsField label="Tags" {...form.getInputProps("tags")} />
            <Textarea
              label="Content"
              description="In Markdown."
              rows={14}
              resize="vertical"
              {...form.getInputProps("content")}
            />
          </Form>
        </Card>
        <Section title="Preview">
          {preview ? <Markdown>{preview}</Markdown> : <Empty>Nothing to show yet.</Empty>}
        </Section>
      </SimpleGrid>
    </Page>
  );
}
