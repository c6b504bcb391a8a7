import { TOTP } from "otpauth";
import { PASSWORD } from "./client.ts";

export function codeAt(secret: string, timestamp: number) {
  return new TOTP({ secret }).generate({ timestamp });
}

/** Turns two-step sign-in on. `code(1)` is the next step's code. */
export async function enableTotp(user, now: () => number = Date.now) {
  const { secret, uri } = (await user.post("/api/v1/auth/totp/setup", { password: PASSWORD })).body;
  const code = (steps = 0) => codeAt(secret, now() + steps * 30_000);
  const { recovery_codes } = (await user.post("/api/v1/auth/totp/enable", { code: code() })).body;
  return { secret, uri, code, recovery_codes };
}
