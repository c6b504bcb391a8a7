import {
  anyText,
  flag,
  id,
  listParameters,
  name,
  requiredText,
  stamps,
  text,
  z,
} from "../index.ts";

const MAX_TAGS = 20;

const content = text(200_000);
const tag = requiredText(50);

const tags = z
  .union([z.array(anyText), anyText], "Must be a list, or text with commas.")
  .transform((given) => [given].flat().flatMap((each) => each.split(",")))
  .transform((all) => all.filter((each) => each.trim()))
  .pipe(z.array(tag).max(MAX_TAGS, `At most ${MAX_TAGS} tags.`));

/** All that the public learns of a user. */
const author = z
  .object({ id, username: z.string(), name: z.string().nullable() })
  .meta({ id: "Author" });
export type Author = z.output<typeof author>;

export const post = z
  .object({
    id,
    title: z.string(),
    content: z.string(),
    tags: z.array(z.string()),
    slug: z.string(),
    published: z.boolean(),
    author_id: id,
    author,
    ...stamps,
  })
  .meta({ id: "Post" });
export type Post = z.output<typeof post>;

export const newPost = z.object({
  title: name,
  content: content.default(""),
  tags: tags.default([]),
});
export type NewPost = z.output<typeof newPost>;

export const postChanges = z.object({ title: name, content, tags }).partial().extend({ id });
export type PostChanges = z.output<typeof postChanges>;

export const byIdOrSlug = z.object({
  id: z
    .union([id, requiredText(255)], "Must be an id or a slug.")
    .describe("The post's id or slug"),
});

export const postQuery = z
  .object({
    ...listParameters("title", "updated_at"),
    author_id: id.optional(),
    tag: tag.optional(),
    mine: flag.optional(),
    published: flag.optional(),
    deleted: flag.optional().describe("Lists the deleted posts that you could restore"),
  })
  .prefault({});
export type PostQuery = z.output<typeof postQuery>;

export const comment = z
  .object({ id, content: z.string(), post_id: id, author_id: id, author, ...stamps })
  .meta({ id: "Comment" });
export type Comment = z.output<typeof comment>;

export const newComment = z.object({ post_id: id, content: requiredText(10_000) });
export type NewComment = z.output<typeof newComment>;

export const commentQuery = z.object({ post_id: id, ...listParameters() });
export type CommentQuery = z.output<typeof commentQuery>;
