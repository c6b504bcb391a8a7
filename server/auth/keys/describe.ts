import type { z } from "zod";
import type { signingKeys } from "../../../shared/admin.ts";
import type { Config } from "../../config.ts";
import { TOKEN_HORIZON_MS } from "../../verify/revocation-list.ts";
import type { KeyRing } from "./key-ring.ts";
import { type KeyStore, readSchedule } from "./schedule.ts";

interface Parts extends KeyStore {
  config: Pick<Config, "jwtPrivateKey" | "jwtSecret">;
  keys: KeyRing;
}

const TIMELESS = { created_at: null, signs_from: null, signs_until: null, trusted_until: null };

/** The keys that are trusted, with nothing of their private parts. */
export async function describeKeys(parts: Parts): Promise<z.input<typeof signingKeys>> {
  const { jwtPrivateKey, jwtSecret } = parts.config;
  const { kid = null, algorithm } = parts.keys.signer();
  if (jwtPrivateKey || jwtSecret) {
    const setting = jwtPrivateKey ? "JWT_PRIVATE_KEY" : "JWT_SECRET";
    return { setting, keys: [{ kid, algorithm, state: "signing", ...TIMELESS }] };
  }

  const schedule = await readSchedule(parts);
  const keys = schedule.flatMap(({ kid, state, created_at, signs_from }, index) => {
    if (state === "expired") return [];
    const signs_until = schedule[index + 1]?.signs_from ?? null;
    const trusted_until = signs_until && new Date(signs_until.getTime() + TOKEN_HORIZON_MS);
    return { kid, algorithm, state, created_at, signs_from, signs_until, trusted_until };
  });
  return { setting: null, keys: keys.reverse() };
}
