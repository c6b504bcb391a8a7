import { GatehouseError } from "./error.ts";

// Browsers take and give bytes, and the server base64url. Only recent ones can convert by themselves.

interface Named {
  id: string;
}

/** WebAuthn's JSON options. Those with `user` make a passkey, and the others use one. */
export interface JsonOptions {
  challenge: string;
  timeout: number;
  user?: Named;
  allowCredentials?: Named[];
  excludeCredentials?: Named[];
}

const BYTES = [
  "clientDataJSON",
  "attestationObject",
  "authenticatorData",
  "signature",
  "userHandle",
];

const CODES: Record<string, string> = {
  AbortError: "passkey_cancelled",
  NotAllowedError: "passkey_cancelled",
  InvalidStateError: "passkey_taken",
};

const decode = (text: string): Uint8Array =>
  Uint8Array.from(atob(text.replace(/-/g, "+").replace(/_/g, "/")), (byte) => byte.charCodeAt(0));

const encode = (bytes: ArrayBuffer): string =>
  btoa(String.fromCharCode(...new Uint8Array(bytes)))
    .replace(/\+/g, "-")
    .replace(/\//g, "_")
    .replace(/=/g, "");

const withBytes = (named: Named): object => ({ ...named, id: decode(named.id) });

/** Runs the browser's prompt, and gives the credential in WebAuthn's JSON form. */
export async function askBrowser(
  options: JsonOptions,
  request: Omit<CredentialRequestOptions, "publicKey">,
): Promise<object> {
  const { challenge, user, allowCredentials, excludeCredentials } = options;
  const publicKey = {
    ...options,
    challenge: decode(challenge),
    user: user && withBytes(user),
    allowCredentials: allowCredentials?.map(withBytes),
    excludeCredentials: excludeCredentials?.map(withBytes),
  } as never;
  try {
    const asked = navigator.credentials[user ? "create" : "get"]({ ...request, publicKey });
    const { id, type, response } = (await asked) as PublicKeyCredential;
    const json: Record<string, unknown> = {
      transports: (response as AuthenticatorAttestationResponse).getTransports?.(),
    };
    for (const name of BYTES) {
      const bytes = response[name as "clientDataJSON"];
      if (bytes) json[name] = encode(bytes);
    }
    return { id, rawId: id, type, response: json };
  } catch (cause) {
    const { name, message } = cause as Error;
    throw new GatehouseError(CODES[name] ?? "passkey_unavailable", message, { cause });
  }
}
