import type { ReactNode } from "react";
import { Route, Routes } from "react-router";
import { NotFound, SignedIn } from "../../index.ts";
import { EditPostPage, NewPostPage } from "./editor-page.tsx";
import { PostPage } from "./post-page.tsx";
import { PostsPage } from "./posts-page.tsx";

export default function BlogPages(): ReactNode {
  return (
    <Routes>
      <Route index element={<PostsPage />} />
      <Route path="posts/:slug" element={<PostPage />} />
      <Route element={<SignedIn />}>
        <Route path="write" element={<NewPostPage />} />
        <Route path="write/:id" element={<EditPostPage />} />
      </Route>
      <Route path="*" element={<NotFound />} />
    </Routes>
  );
}
