import type { Author } from "../../../shared/features/blog.ts";
import { type Db, textKey } from "../../index.ts";

/** One query, however many rows. A row whose author was deleted meanwhile is gone too. */
export async function withAuthors<Row extends { author_id: number }>(
  db: Db,
  rows: Row[],
): Promise<(Row & { author: Author })[]> {
  if (rows.length === 0) return [];
  const authors = await db
    .selectFrom("users")
    .select(["id", "username", "name"])
    .where(
      "id",
      "in",
      rows.map((row) => row.author_id),
    )
    .execute();
  return rows.flatMap((row) => {
    const author = authors.find(({ id }) => id === row.author_id);
    return author ? [{ ...row, author }] : [];
  });
}

export async function withTags<Row extends { id: number }>(
  db: Db,
  posts: Row[],
): Promise<(Row & { tags: string[] })[]> {
  if (posts.length === 0) return [];
  const tags = await db
    .selectFrom("post_tags")
    .select(["post_id", "tag"])
    .where(
      "post_id",
      "in",
      posts.map((post) => post.id),
    )
    .orderBy("position")
    .execute();
  return posts.map((post) => ({
    ...post,
    tags: tags.filter(({ post_id }) => post_id === post.id).map(({ tag }) => tag),
  }));
}

/** Of tags that differ only in case, the first is kept. */
export async function addTags(transaction: Db, post_id: number, tags: string[]): Promise<void> {
  const keys = tags.map(textKey);
  const rows = tags
    .map((tag, position) => ({ post_id, position, tag, tag_key: textKey(tag) }))
    .filter(({ tag_key, position }) => keys.indexOf(tag_key) === position);
  if (rows.length > 0) await transaction.insertInto("post_tags").values(rows).execute();
}
