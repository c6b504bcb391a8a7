import {
  byIdOrSlug,
  comment,
  commentQuery,
  newComment,
  newPost,
  post,
  postChanges,
  postQuery,
} from "../../../shared/features/blog.ts";
import { byId, nothing, pageOf, protectedProcedure, router, viewerProcedure } from "../../index.ts";
import { createComment, deleteComment, getComment, listComments } from "./comments.ts";
import {
  createPost,
  deletePost,
  getPost,
  listPosts,
  purgePost,
  restorePost,
  updatePost,
} from "./posts.ts";

/** The store refuses anyone but the author or an admin. */
const authorProcedure = protectedProcedure.meta({ errors: ["forbidden"] });

const posts = router({
  list: viewerProcedure
    .meta({
      rest: { method: "GET", path: "/posts" },
      summary: "List the posts that you may read",
      errors: ["token_missing"],
    })
    .input(postQuery)
    .output(pageOf(post))
    .query(({ ctx, input }) => listPosts(ctx.db, ctx.user, input)),

  create: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/posts", status: 201 },
      summary: "Start a draft",
      errors: ["quota_exceeded"],
    })
    .input(newPost)
    .output(post)
    .mutation(({ ctx, input }) => createPost(ctx, ctx.user, input)),

  get: viewerProcedure
    .meta({ rest: { method: "GET", path: "/posts/:id" }, summary: "Read a post, by id or slug" })
    .input(byIdOrSlug)
    .output(post)
    .query(({ ctx, input }) => getPost(ctx.db, ctx.user, input.id)),

  update: authorProcedure
    .meta({
      rest: { method: "PATCH", path: "/posts/:id" },
      summary: "Change a post",
      errors: ["forbidden", "quota_exceeded"],
    })
    .input(postChanges)
    .output(post)
    .mutation(({ ctx, input }) => updatePost(ctx, ctx.user, input)),

  publish: authorProcedure
    .meta({ rest: { method: "POST", path: "/posts/:id/publish" }, summary: "Publish a post" })
    .input(byId)
    .output(post)
    .mutation(({ ctx, input }) => updatePost(ctx, ctx.user, { ...input, published: true })),

  unpublish: authorProcedure
    .meta({
      rest: { method: "POST", path: "/posts/:id/unpublish" },
      summary: "Make a post a draft",
    })
    .input(byId)
    .output(post)
    .mutation(({ ctx, input }) => updatePost(ctx, ctx.user, { ...input, published: false })),

  delete: authorProcedure
    .meta({
      rest: { method: "DELETE", path: "/posts/:id" },
      summary: "Hide a post and free its slug",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deletePost(ctx, ctx.user, input.id)),

  restore: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/posts/:id/restore" },
      summary: "Bring a deleted post back",
      errors: ["forbidden", "conflict"],
    })
    .input(byId)
    .output(post)
    .mutation(({ ctx, input }) => restorePost(ctx, ctx.user, input.id)),

  purge: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/posts/:id/purge" },
      summary: "Remove a deleted post and its comments for good",
      errors: ["forbidden", "conflict"],
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => purgePost(ctx.db, ctx.user, input.id)),
});

const comments = router({
  list: viewerProcedure
    .meta({
      rest: { method: "GET", path: "/posts/:post_id/comments" },
      summary: "List a post's comments",
    })
    .input(commentQuery)
    .output(pageOf(comment))
    .query(({ ctx, input }) => listComments(ctx.db, ctx.user, input)),

  create: protectedProcedure
    .meta({
      rest: { method: "POST", path: "/posts/:post_id/comments", status: 201 },
      summary: "Comment on a post",
      errors: ["quota_exceeded"],
    })
    .input(newComment)
    .output(comment)
    .mutation(({ ctx, input }) => createComment(ctx, ctx.user, input)),

  get: viewerProcedure
    .meta({ rest: { method: "GET", path: "/comments/:id" }, summary: "Read a comment" })
    .input(byId)
    .output(comment)
    .query(({ ctx, input }) => getComment(ctx.db, ctx.user, input.id)),

  delete: authorProcedure
    .meta({
      rest: { method: "DELETE", path: "/comments/:id" },
      summary: "Delete a comment of yours, or on your post",
    })
    .input(byId)
    .output(nothing)
    .mutation(({ ctx, input }) => deleteComment(ctx.db, ctx.user, input.id)),
});

/** Public to read, and the author's to change. */
export const blogRouter = router({ posts, comments });
