import { splitWords } from "../../index.ts";
import type { Outputs } from "./trpc.ts";

export type Client = Outputs["clients"]["get"];

type Fields = Omit<Client, "id" | "client_id" | "source" | "created_at" | "last_used_at">;
type Typed =
  "redirect_uris" | "post_logout_redirect_uris" | "backchannel_logout_uri" | "scope" | "roles";

/** A client as its form holds it: lists and optional fields are text. */
export type ClientValues = Omit<Fields, Typed> & Record<Typed, string>;

export function toValues(client: Client | undefined): ClientValues {
  return {
    client_name: client?.client_name ?? "",
    redirect_uris: client?.redirect_uris.join("\n") ?? "",
    token_endpoint_auth_method: client?.token_endpoint_auth_method ?? "client_secret_basic",
    grant_types: client?.grant_types ?? ["authorization_code", "refresh_token"],
    scope: client?.scope ?? "",
    roles: client?.roles.join(", ") ?? "",
    trusted: client?.trusted ?? false,
    require_pkce: client?.require_pkce ?? false,
    post_logout_redirect_uris: client?.post_logout_redirect_uris.join("\n") ?? "",
    backchannel_logout_uri: client?.backchannel_logout_uri ?? "",
    id_token_signed_response_alg: client?.id_token_signed_response_alg ?? "RS256",
  };
}

export function toFields(values: ClientValues): Fields {
  return {
    ...values,
    redirect_uris: splitLines(values.redirect_uris),
    scope: values.scope.trim() || null,
    roles: splitWords(values.roles),
    require_pkce: values.require_pkce || values.token_endpoint_auth_method === "none",
    post_logout_redirect_uris: splitLines(values.post_logout_redirect_uris),
    backchannel_logout_uri: values.backchannel_logout_uri.trim() || null,
  };
}

/** Only what was changed here, so that saving does not undo another admin's change. */
export function changedFields(client: Client, values: ClientValues): Partial<Fields> {
  const changed = Object.entries(toFields(values)).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(client[name as keyof Fields]),
  );
  return Object.fromEntries(changed);
}

/** Not by commas, which a URL may have. */
function splitLines(text: string): string[] {
  return text.split("\n").flatMap((line) => line.trim() || []);
}
