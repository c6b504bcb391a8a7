/** A little under the server's five minutes, so that a request has time to arrive. */
const GOOD_FOR_MS = 290_000;

/** The last proof that the user is present. The server ties it to one session. */
export class HeldConfirmation {
  #token: string | undefined;
  #goodUntil = 0;

  get(): string | null {
    return this.#token && Date.now() < this.#goodUntil ? this.#token : null;
  }

  /** With nothing, it forgets the last. */
  set(token?: string): void {
    this.#token = token;
    this.#goodUntil = Date.now() + GOOD_FOR_MS;
  }
}
