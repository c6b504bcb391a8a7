import type { AuthState, ChangeListener } from "./types.ts";

export const RESTORING: AuthState = {
  status: "restoring",
  user: null,
  error: null,
  endedBecause: null,
  site: null,
  access: null,
  organizationId: null,
};

/** The state that an app sees, and those who listen to it. */
export class Store {
  state: AuthState = RESTORING;
  readonly listeners: Set<ChangeListener> = new Set();

  update(changes: Partial<AuthState>): void {
    const names = Object.keys(changes) as (keyof AuthState)[];
    if (names.every((name) => changes[name] === this.state[name])) return;
    this.state = { ...this.state, ...changes };
    for (const listener of [...this.listeners]) {
      try {
        listener(this.state.user, this.state);
      } catch (error) {
        // A fault in the app must not leave a sign-out half done.
        console.error(error);
      }
    }
  }
}
