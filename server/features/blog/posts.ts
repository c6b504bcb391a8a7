import type { Author, NewPost, PostChanges, PostQuery } from "../../../shared/features/blog.ts";
import {
  allEqual,
  atomically,
  type Db,
  GatehouseError,
  hasCode,
  type Identity,
  isAdmin,
  notFound,
  type Page,
  readPage,
  recordsOf,
  type Selectable,
  type SelectQueryBuilder,
  type Store,
  type Tables,
  textKey,
} from "../../index.ts";
import { addTags, withAuthors, withTags } from "./relations.ts";
import { slugsFor } from "./slug.ts";
import type { PostsTable } from "./tables.ts";

export type Viewer = Pick<Identity, "id" | "roles"> | undefined;
type Row = Selectable<PostsTable>;
type FullPost = Row & { tags: string[]; author: Author };

const posts = recordsOf("posts", {
  noun: "post",
  text: ["title", "content"],
  clashes: { slug: "Another post has taken this one's slug." },
  quota: {
    owner: "author_id",
    // With room for its slug and its tags, whose number and length are limited.
    rowBytes: 8 * 1024,
    remedy: "Shorten some first, or delete some and then purge them.",
  },
});

/** The posts that the viewer may know of, deleted ones included. Every read starts here. */
function knownTo(db: Db, viewer: Viewer): SelectQueryBuilder<Tables, "posts", Row> {
  const all = db.selectFrom("posts").selectAll();
  if (isAdmin(viewer)) return all;
  const isPublic = allEqual({ deleted: false, published: true });
  return all.where((eb) =>
    viewer ? eb.or([isPublic, eb("author_id", "=", viewer.id)]) : isPublic,
  );
}

export async function findPost(db: Db, viewer: Viewer, idOrSlug: number | string): Promise<Row> {
  const live = knownTo(db, viewer).where("deleted", "=", false);
  const post = await (/^\d{1,15}$/.test(String(idOrSlug))
    ? live.where("id", "=", Number(idOrSlug))
    : live.where("slug_key", "=", String(idOrSlug).toLowerCase().normalize("NFC"))
  ).executeTakeFirst();
  if (!post) throw notFound("post");
  return post;
}

export async function getPost(
  db: Db,
  viewer: Viewer,
  idOrSlug: number | string,
): Promise<FullPost> {
  const [post] = await complete(db, [await findPost(db, viewer, idOrSlug)]);
  if (!post) throw notFound("post");
  return post;
}

export async function listPosts(db: Db, viewer: Viewer, query: PostQuery): Promise<Page<FullPost>> {
  const { author_id, published, deleted = false, mine, tag } = query;
  let matches = knownTo(db, viewer).where(allEqual({ deleted, published, author_id }));
  if (mine) {
    if (!viewer) throw new GatehouseError("token_missing");
    matches = matches.where("author_id", "=", viewer.id);
  }
  if (tag) {
    const tagged = db.selectFrom("post_tags").select("post_id").where("tag_key", "=", textKey(tag));
    matches = matches.where("id", "in", tagged);
  }
  const page = await readPage(db, matches, query, { columns: { title: "sort_text" } });
  return { ...page, data: await complete(db, page.data) };
}

export async function createPost(
  store: Store,
  author: NonNullable<Viewer>,
  { tags, ...text }: NewPost,
): Promise<FullPost> {
  // The unique index says whether a slug is free. A look beforehand could be out of date.
  for (const slug of slugsFor(text.title)) {
    try {
      return await atomically(store, async (tx) => {
        const draft = { slug, slug_key: slug, published: false, deleted: false };
        const { id } = await posts.create(tx, { ...text, ...draft, author_id: author.id });
        await addTags(tx.db, id, tags);
        return getPost(tx.db, author, id);
      });
    } catch (error) {
      if (!hasCode(error, "conflict")) throw error;
    }
  }
  throw new GatehouseError("conflict");
}

export function updatePost(
  store: Store,
  viewer: Viewer,
  { id, tags, ...changes }: PostChanges & { published?: boolean },
): Promise<FullPost> {
  return atomically(store, async (tx) => {
    await findForChange(tx.db, viewer, id);
    await posts.update(tx, { id, deleted: false }, changes);
    if (tags) {
      await tx.db.deleteFrom("post_tags").where("post_id", "=", id).execute();
      await addTags(tx.db, id, tags);
    }
    return getPost(tx.db, viewer, id);
  });
}

export function deletePost(store: Store, viewer: Viewer, id: number): Promise<void> {
  return atomically(store, async (tx) => {
    await findForChange(tx.db, viewer, id);
    await posts.update(tx, { id, deleted: false }, { deleted: true, slug_key: null });
  });
}

export function restorePost(store: Store, viewer: Viewer, id: number): Promise<FullPost> {
  return atomically(store, async (tx) => {
    const { slug } = await findForChange(tx.db, viewer, id);
    await posts.update(tx, { id }, { deleted: false, slug_key: slug });
    return getPost(tx.db, viewer, id);
  });
}

/** A deleted post can be restored, so it counts against its author's quota until this removes it. */
export async function purgePost(db: Db, viewer: Viewer, id: number): Promise<void> {
  if (!(await findForChange(db, viewer, id)).deleted)
    throw new GatehouseError("conflict", { message: "Delete the post before you purge it." });
  await posts.delete(db, { id, deleted: true });
}

/** A 404 for a post that the viewer cannot see, and a 403 for one that they can only read. */
async function findForChange(db: Db, viewer: Viewer, id: number): Promise<Row> {
  const post = await knownTo(db, viewer).where("id", "=", id).executeTakeFirst();
  if (!post) throw notFound("post");
  if (post.author_id !== viewer?.id && !isAdmin(viewer)) throw new GatehouseError("forbidden");
  return post;
}

async function complete(db: Db, rows: Row[]): Promise<FullPost[]> {
  return withAuthors(db, await withTags(db, rows));
}
