import type { Author, CommentQuery, NewComment } from "../../../shared/features/blog.ts";
import {
  type Db,
  GatehouseError,
  hasCode,
  isAdmin,
  notFound,
  type Page,
  recordsOf,
  type Selectable,
  type Store,
} from "../../index.ts";
import { findPost, type Viewer } from "./posts.ts";
import { withAuthors } from "./relations.ts";
import type { CommentsTable } from "./tables.ts";

type FullComment = Selectable<CommentsTable> & { author: Author };

const comments = recordsOf("comments", {
  noun: "comment",
  text: ["content"],
  quota: { owner: "author_id" },
});

export async function listComments(
  db: Db,
  viewer: Viewer,
  query: CommentQuery,
): Promise<Page<FullComment>> {
  const post = await findPost(db, viewer, query.post_id);
  const page = await comments.list(db, { post_id: post.id }, query);
  return { ...page, data: await withAuthors(db, page.data) };
}

export async function createComment(
  store: Store,
  author: NonNullable<Viewer>,
  input: NewComment,
): Promise<FullComment> {
  await findPost(store.db, author, input.post_id);
  const { id } = await comments.create(store, { ...input, author_id: author.id });
  return getComment(store.db, author, id);
}

/** A comment is as visible as its post, and one that is hidden is answered like one that is missing. */
export async function getComment(
  db: Db,
  viewer: Viewer,
  id: number,
): Promise<FullComment & { post_author_id: number }> {
  const [comment] = await withAuthors(db, [await comments.get(db, { id })]);
  if (!comment) throw notFound("comment");
  const post = await findPost(db, viewer, comment.post_id).catch((error: unknown) => {
    throw hasCode(error, "not_found") ? notFound("comment") : error;
  });
  return { ...comment, post_author_id: post.author_id };
}

export async function deleteComment(db: Db, user: NonNullable<Viewer>, id: number): Promise<void> {
  const { author_id, post_author_id } = await getComment(db, user, id);
  if (![author_id, post_author_id].includes(user.id) && !isAdmin(user))
    throw new GatehouseError("forbidden");
  await comments.delete(db, { id });
}
