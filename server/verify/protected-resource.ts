import type { Authenticator } from "./authenticator.ts";

/** RFC 9728 section 2. */
export interface ResourceMetadata {
  resource: string;
  authorization_servers: string[];
  bearer_methods_supported: string[];
  scopes_supported?: string[];
}

/** Give it to a guard in place of the verifier. A refusal then tells the client where to sign in. */
export interface ProtectedResource extends Authenticator {
  /** Serve this as JSON, to anyone, at `metadataPath`. */
  metadata: ResourceMetadata;
  metadataPath: string;
  /** For a route that needs these scopes as well. */
  withScopes(...scopes: string[]): Authenticator;
}

export function describeResource(
  // Not `Trust`, whose keys would make every user of the package need the types of Node.
  provider: { issuer: string | string[]; audience?: string | string[] } | undefined,
  scopes: string[],
  requiring: (scopes: string[], metadataUrl: string) => Authenticator,
): ProtectedResource {
  const [resource = "", ...others] = [provider?.audience ?? []].flat();
  if (!provider || others.length > 0 || !/^https?:\/\/[^?#]+$/.test(resource)) {
    throw new Error(
      "asResource needs a verifier with `url`, and one `audience`: this service's own URL, as OAUTH_RESOURCES lists it.",
    );
  }
  const issuers = [provider.issuer].flat();
  if (issuers.length === 0) throw new Error("This Gatehouse is not an OAuth provider.");

  // RFC 9728 section 3.1 puts the well-known part between the host and the resource's path.
  const { origin, pathname } = new URL(resource);
  const metadataPath = `/.well-known/oauth-protected-resource${pathname === "/" ? "" : pathname}`;
  const withScopes = (...more: string[]): Authenticator =>
    requiring([...new Set([...scopes, ...more])], origin + metadataPath);
  const metadata = {
    resource,
    authorization_servers: issuers,
    bearer_methods_supported: ["header"],
    ...(scopes.length > 0 && { scopes_supported: scopes }),
  };
  return { ...withScopes(), metadata, metadataPath, withScopes };
}
