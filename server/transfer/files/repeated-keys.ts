/** Finds a key that one JSON object has twice. A parser keeps the last, which could lift a ban. */
export class RepeatedKeys {
  #open: Set<string>[] = [];
  #found: string | undefined;

  enter(): void {
    this.#open.push(new Set());
  }

  leave(): void {
    this.#open.pop();
  }

  see(key: string): void {
    const keys = this.#open.at(-1);
    if (keys?.has(key)) this.#found ??= key;
    keys?.add(key);
  }

  /** The fault since it was last asked, if there is one. */
  fault(): string | undefined {
    const key = this.#found;
    this.#found = undefined;
    return key === undefined ? undefined : `it has the column ${key} twice`;
  }

  /** The text must be valid JSON. */
  static faultIn(json: string): string | undefined {
    const keys = new RepeatedKeys();
    for (const [token, text, colon] of json.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
      if (token === "{") keys.enter();
      else if (token === "}") keys.leave();
      else if (text && colon) keys.see(text.includes("\\") ? JSON.parse(text) : text.slice(1, -1));
    }
    return keys.fault();
  }
}
