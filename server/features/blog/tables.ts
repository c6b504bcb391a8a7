import {
  boolean,
  createIndex,
  createTable,
  integer,
  optional,
  type RecordColumns,
  recordColumns,
  references,
  type Statement,
  string,
  text,
} from "../../index.ts";

export interface PostsTable extends RecordColumns {
  author_id: number;
  title: string;
  content: string;
  slug: string;
  /** The slug, or null once the post is deleted. A unique index admits any number of nulls. */
  slug_key: string | null;
  published: boolean;
  deleted: boolean;
}

export interface CommentsTable extends RecordColumns {
  post_id: number;
  author_id: number;
  content: string;
}

declare module "../../index.ts" {
  interface Tables {
    posts: PostsTable;
    post_tags: { post_id: number; position: number; tag: string; tag_key: string };
    comments: CommentsTable;
  }
}

export const migrations: Statement[][] = [
  [
    createTable("posts", {
      ...recordColumns,
      author_id: references("users"),
      title: string(255),
      slug: string(255),
      slug_key: optional(string(255)),
      published: boolean,
      deleted: boolean,
      content: text,
    }),
    createIndex("posts", ["slug_key"], { unique: true }),
    createIndex("posts", ["author_id", "id"]),
    createIndex("posts", ["deleted", "published", "id"]),

    createTable(
      "post_tags",
      { post_id: references("posts"), position: integer, tag: string(50), tag_key: string(255) },
      ["post_id", "position"],
    ),
    createIndex("post_tags", ["tag_key", "post_id"]),

    createTable("comments", {
      ...recordColumns,
      post_id: references("posts"),
      author_id: references("users"),
      content: text,
    }),
    createIndex("comments", ["post_id", "id"]),
    createIndex("comments", ["author_id"]),
  ],
];
