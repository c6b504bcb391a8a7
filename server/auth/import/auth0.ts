import { type Fields, fieldName, textOf, toFields } from "./fields.ts";

/** Moves what Auth0 nests to where the other layouts have it. Any other row comes back as it was. */
export function flattenAuth0(fields: Fields): Fields {
  const address = textOf(fields, "email") ? [] : addressOf(fields);
  return new Map([...fields, ...address, ...customHashOf(fields)]);
}

/** Some users of a password export have their address only among their `identifiers`. */
function addressOf(fields: Fields): [string, unknown][] {
  const identifiers = fields.get("identifiers");
  const found = (Array.isArray(identifiers) ? identifiers : [])
    .map(toFields)
    .find((each) => fieldName(textOf(each, "type") ?? "") === "email");
  return found
    ? [
        ["email", found.get("value")],
        ["emailverified", found.get("verified")],
      ]
    : [];
}

function customHashOf(fields: Fields): [string, unknown][] {
  if (!fields.get("custompasswordhash")) return [];
  const custom = toFields(fields.get("custompasswordhash"));
  if (custom.has("salt"))
    throw new Error("its hash has a salt apart from it, which is not supported");
  return [["passwordhash", toFields(custom.get("hash")).get("value")]];
}
