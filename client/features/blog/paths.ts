export const BLOG = {
  index: "/blog",
  write: "/blog/write",
  edit: (id: number): string => `/blog/write/${id}`,
  post: (slug: string): string => `/blog/posts/${encodeURIComponent(slug)}`,
  tag: (tag: string): string => `/blog?${new URLSearchParams({ tag })}`,
} as const;
