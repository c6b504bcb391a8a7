import type { Claims } from "./claims.ts";
import type { RequestHeaders } from "./headers.ts";

/** All that a guard needs. A `Verifier` is one, and so is the library's `gatehouse.verifier`. */
export interface Authenticator {
  /** Verifies a request's bearer token and, if roles are given, that it has one of them. */
  authenticate(headers: RequestHeaders | Headers, ...roles: string[]): Promise<Readonly<Claims>>;
}
