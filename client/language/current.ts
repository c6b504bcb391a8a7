import { useSyncExternalStore } from "react";
import { createTexts, type Texts } from "./texts.ts";

/** The server writes the app's name into the title, so it is known before any reply. */
export const NAME_IN_TITLE: string = document.title;

let current = createTexts(NAME_IN_TITLE);
const listeners = new Set<() => void>();

/** For code outside components. */
export function currentTexts(): Texts {
  return current;
}

export function showTexts(texts: Texts): void {
  current = texts;
  document.documentElement.lang = texts.language;
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function useTexts(): Texts {
  return useSyncExternalStore(subscribe, currentTexts);
}
