import { messageOf } from "../../runtime/messages.ts";
import type { Label } from "./outbox.ts";

const LONGEST_REASON = 300;
const LONGEST_WORD = 20;
const HIDDEN = "[hidden]";

/**
 * An error as one short line that is safe to store, log and show. A receiver may quote what it was
 * sent, whole or cut, so whatever could be a token or a code is hidden, unless the label shows it.
 */
export function reasonOf(error: unknown, payload: string, label: Label): string {
  const shown = `${label.recipient} ${label.subject}`;
  function isSecret(word: string): boolean {
    if (shown.includes(word)) return false;
    return word.length > LONGEST_WORD || (payload.includes(word) && !/^[A-Z]?[a-z]+$/.test(word));
  }
  const line = messageOf(error)
    .slice(0, LONGEST_REASON * 10)
    .replace(/[\p{C}\s]+/gu, " ")
    .replace(/(token(?:=|%3D))\S+/gi, `$1${HIDDEN}`)
    .replace(/[\w-]{6,}/g, (word) => (isSecret(word) ? HIDDEN : word));
  const characters = [...line.trim()];
  const ending = characters.length > LONGEST_REASON ? "…" : "";
  return characters.slice(0, LONGEST_REASON).join("") + ending || "No reason was given.";
}
