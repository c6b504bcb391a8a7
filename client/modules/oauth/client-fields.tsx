import { Checkbox, NativeSelect, Stack, Textarea, TextInput } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";
import { useModuleFacts, WordsField } from "../../index.ts";
import type { Client, ClientValues } from "./client-values.ts";

const AUTH_METHODS: Record<Client["token_endpoint_auth_method"], string> = {
  client_secret_basic: "A secret, in the Authorization header",
  client_secret_post: "A secret, in the request's body",
  none: "No secret: a browser, mobile or command-line app",
};

const GRANT_TYPES: Record<Client["grant_types"][number], string> = {
  authorization_code: "Sign people in through a browser",
  "urn:ietf:params:oauth:grant-type:device_code": "Sign people in with a device code",
  refresh_token: "Refresh its tokens",
  client_credentials: "Get tokens for itself (client credentials)",
};

const VERBATIM = { autoCapitalize: "none", spellCheck: false };

export function ClientFields({ form }: { form: UseFormReturnType<ClientValues> }): ReactNode {
  const { scopes } = useModuleFacts<{ scopes: string[] }>("oauth");
  const isPublic = form.values.token_endpoint_auth_method === "none";
  return (
    <>
      <TextInput
        label="Name"
        description="People see it when they are asked to allow the app."
        required
        data-autofocus
        {...form.getInputProps("client_name")}
      />
      <Textarea
        label="Redirect URIs"
        description="One to a line, exactly as the app sends them."
        rows={2}
        {...VERBATIM}
        {...form.getInputProps("redirect_uris")}
      />
      <NativeSelect
        label="Proves itself with"
        data={Object.entries(AUTH_METHODS).map(([value, label]) => ({ value, label }))}
        {...form.getInputProps("token_endpoint_auth_method")}
      />
      <Checkbox.Group label="It may" {...form.getInputProps("grant_types")}>
        <Stack gap="xs" my={6}>
          {Object.entries(GRANT_TYPES).map(([value, label]) => (
            <Checkbox key={value} value={value} label={label} />
          ))}
        </Stack>
      </Checkbox.Group>
      <TextInput
        label="Scopes"
        description={`Separate them with spaces. Empty allows all: ${scopes.join(" ")}`}
        {...VERBATIM}
        {...form.getInputProps("scope")}
      />
      <WordsField
        label="Roles"
        description="Who may use it, separated with commas. Empty allows anyone."
        {...form.getInputProps("roles")}
      />
      <Checkbox
        label="Trusted"
        description="People are not asked to allow it. For your own apps."
        {...form.getInputProps("trusted", { type: "checkbox" })}
      />
      <Checkbox
        label="Require PKCE"
        description="Always on for an app with no secret."
        {...form.getInputProps("require_pkce", { type: "checkbox" })}
        {...(isPublic && { checked: true, disabled: true })}
      />
      <Textarea
        label="Redirect URIs after sign-out"
        description="One to a line."
        rows={2}
        {...VERBATIM}
        {...form.getInputProps("post_logout_redirect_uris")}
      />
      <TextInput
        label="Back-channel logout URI"
        description="Where the app is told that someone's sign-in has ended."
        {...VERBATIM}
        {...form.getInputProps("backchannel_logout_uri")}
      />
      <NativeSelect
        label="ID tokens are signed with"
        data={["RS256", "ES256"]}
        {...form.getInputProps("id_token_signed_response_alg")}
      />
    </>
  );
}
