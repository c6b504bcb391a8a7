import type { UseFormReturnType } from "@mantine/form";
import { useWindowEvent } from "@mantine/hooks";
import { useEffect, useEffectEvent } from "react";
import { edited, useSession } from "../../index.ts";

/** By writer and post. It is outside React because the end of a session remounts every page. */
const unsaved = new Map<string, object>();

/** Keeps an editor's changes until they are discarded, and asks before the tab is closed on them. */
export function useUnsaved<Values extends object>(
  form: UseFormReturnType<Values>,
  postId: number | undefined,
): { discard(): void } {
  const key = `${useSession().user?.id} ${postId}`;
  const restore = useEffectEvent(() => form.setValues((unsaved.get(key) ?? {}) as Partial<Values>));
  useEffect(() => restore(), []);
  useEffect(() => void unsaved.set(key, edited(form)));
  useWindowEvent("beforeunload", (event) => form.isDirty() && event.preventDefault());

  return {
    discard() {
      form.resetDirty();
      unsaved.delete(key);
    },
  };
}
