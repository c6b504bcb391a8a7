import { toFlag } from "../columns/values.ts";
import { totpFault } from "../facts/totp.ts";
import { linkPart, providerName } from "./links.ts";
import { Nested, type Part } from "./nested.ts";

export function loginMethods(value: unknown): Part[] | undefined {
  return Nested.listOf(value)?.flatMap((method): Part[] => {
    const email = method.text("email");
    const isPrimary = toFlag(method.take("isPrimary"));
    // The address that goes with the password is the one that people will type.
    const rank = method.has("passwordHash") ? 1 : isPrimary ? 2 : 3;
    const isVerified = toFlag(method.take("isVerified"));
    const provider =
      method.has("thirdPartyUserId") && providerName(method.text("thirdPartyId") ?? "");
    return [
      { name: "email", value: email, field: "email", rank },
      { name: "isVerified", value: isVerified ? email : null, field: "verified_emails" },
      method.part("password_hash", "passwordHash"),
      method.part("password_hash", "plainTextPassword"),
      { ...method.part("created_at", "timeJoinedInMSSinceEpoch"), rank },
      ...(provider ? [linkPart(provider, method.take("thirdPartyUserId"), email)] : []),
      ...method.rest("recipeId", "hashingAlgorithm"),
    ];
  });
}

export function totpDevices(value: unknown): Part[] | undefined {
  return Nested.listOf(value)?.flatMap((device): Part[] => [
    {
      name: "secretKey",
      field: "totp_secret",
      value: device.take("secretKey", "secret") ?? true,
      fault: totpFault({ period: device.text("period") }),
    },
    ...device.rest("skew"),
  ]);
}
