import { messageOf } from "../runtime/messages.ts";
import { looksLikePath, readValueFile } from "../settings/value-file.ts";
import { SOURCES, type VerifierOptions } from "./options.ts";

type Environment = Record<string, string | undefined>;

/** Where no option says where the keys come from, the environment does. */
export function withEnvironment(options: VerifierOptions, env: Environment): VerifierOptions {
  if (SOURCES.some((name) => options[name])) return options;
  const read = (name: string): string | undefined => readVariable(env, name);
  const issuer = options.issuer ?? read("JWT_ISSUER");
  const audience = options.audience ?? read("JWT_AUDIENCE");
  const url = read("GATEHOUSE_URL");
  if (url) return { ...options, url, secret: readSecret(env), issuer, audience };

  // The same defaults as the server's, so that a service that shares its settings needs no more.
  return {
    ...options,
    ...otherSource(env),
    issuer: issuer ?? read("PUBLIC_URL")?.replace(/\/$/, "") ?? "http://localhost:8080",
    audience: audience ?? "gatehouse",
  };
}

function otherSource(env: Environment): VerifierOptions {
  const jwksUrl = readVariable(env, "JWT_JWKS_URL");
  if (jwksUrl) return { jwksUrl };
  const publicKey = readVariable(env, "JWT_PUBLIC_KEY");
  return publicKey ? { publicKey } : { secret: readSecret(env) };
}

function readSecret(env: Environment): string | undefined {
  if (looksLikePath(env.JWT_SECRET ?? "")) {
    process.emitWarning(
      "JWT_SECRET looks like the path of a file, and the path itself is being used as the secret. To read the file, set JWT_SECRET_FILE instead.",
    );
  }
  return readVariable(env, "JWT_SECRET");
}

/** `NAME`, or what the file `NAME_FILE` holds, less its line ending. Blank means unset. */
function readVariable(env: Environment, name: string): string | undefined {
  const value = env[name]?.trim() ? env[name] : undefined;
  const path = env[`${name}_FILE`]?.trim();
  if (!path) return value;
  if (value) throw new Error(`${name} and ${name}_FILE are both set. Keep one of them.`);
  try {
    return readValueFile(path);
  } catch (error) {
    throw new Error(`${name}_FILE ${messageOf(error)}.`);
  }
}
