import { type Module, ownedRows } from "../../index.ts";
import { createComment } from "./comments.ts";
import { createPost, updatePost } from "./posts.ts";
import { blogRouter } from "./router.ts";
import { migrations } from "./tables.ts";

const SAMPLES = [
  {
    title: "Who can read what",
    content:
      "Each sample feature shows one rule:\n\n- **Tasks** are private to their owner.\n- **Projects** are changed only by admins.\n- **Posts** are public once they are published.",
    tags: ["access", "guide"],
  },
  {
    title: "Signing out, at once",
    content:
      "A token is checked in memory, against a list of the sessions that have ended.\n\n## Try it\n\nCopy the `curl` line from the home page, sign out, and run it.",
    tags: ["sessions", "guide"],
  },
];

export const blogFeature: Module<typeof blogRouter> = {
  router: blogRouter,
  migrations,
  isSample: true,
  pages: ["/blog", "/blog/posts/:slug", "/blog/write", "/blog/write/:id"],
  publicProcedures: ["posts.list", "posts.get", "comments.list", "comments.get"],
  async exportUser(db, userId) {
    const tags = await db
      .selectFrom("post_tags")
      .select(["post_id", "tag"])
      .where("post_id", "in", db.selectFrom("posts").select("id").where("author_id", "=", userId))
      .execute();
    return { ...(await ownedRows(db, migrations, userId)), tags };
  },
  async seedDemo(call, account) {
    const [admin, reader] = [await account("admin"), await account("testuser")];
    for (const sample of SAMPLES) {
      const { id } = await createPost(call, admin, sample);
      await updatePost(call, admin, { id, published: true });
      await createComment(call, reader, { post_id: id, content: "A sample comment." });
    }
    await createPost(call, reader, { title: "A draft", content: "Not public yet.", tags: [] });
  },
};
