import { GatehouseError } from "../../shared/errors.ts";
import type { Authenticator } from "./authenticator.ts";
import type { Claims } from "./claims.ts";
import { Challenge } from "./headers.ts";

/** RFC 6749 section 3.3. It leaves out whatever could break a quoted value in a header. */
const SCOPE = /^[\x21\x23-\x5b\x5d-\x7e]+$/;

/** Also asks for every one of the scopes. Its challenges name them, and the metadata's URL if given. */
export function requiringScopes(
  verifier: Authenticator,
  scopes: string[],
  metadataUrl = "",
): Authenticator {
  const faulty = scopes.findIndex((scope) => typeof scope !== "string" || !SCOPE.test(scope));
  if (faulty >= 0) {
    throw new Error(
      `${JSON.stringify(scopes[faulty])} is not a scope. Give each as a string of its own, with no space or quote.`,
    );
  }
  const parameters = { scope: scopes.join(" "), resource_metadata: metadataUrl };

  function challenge(error: unknown): never {
    if (!(error instanceof GatehouseError) || error.status !== 401) throw error;
    const { code, status, publicMessage: message, message: diagnosis } = error;
    throw new Challenge({ code, status, message }, { diagnosis }, parameters);
  }

  function requireScopes(claims: Readonly<Claims>): Readonly<Claims> {
    const granted = typeof claims.scope === "string" ? claims.scope.split(" ") : [];
    const missing = scopes.filter((scope) => !granted.includes(scope));
    if (missing.length === 0) return claims;
    const message = `The access token lacks these scopes: ${missing.join(", ")}.`;
    throw new Challenge({ code: "insufficient_scope", status: 403, message }, {}, parameters);
  }

  return {
    authenticate: (headers, ...roles) =>
      verifier.authenticate(headers, ...roles).then(requireScopes, challenge),
  };
}
