/** What is no plain number, such as 1,299, stays text for the server to refuse. It is never guessed at. */
export function readNumber(typed: string): number | string | null {
  const text = typed.trim();
  return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : text || null;
}
