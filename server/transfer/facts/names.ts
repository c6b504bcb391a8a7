import { accountKey, emailKey } from "../../../shared/names.ts";
import { displayName, email, username } from "../../../shared/users.ts";
import { toList, toText } from "../columns/values.ts";
import { type Row, read, valid } from "./row.ts";
import { hasHappened } from "./standing.ts";

interface Names {
  username?: string;
  email?: string;
}

export function readNames(row: Row): Names {
  const address = row.require("email", toEmail);
  const cell = row.best("username");
  if (!cell) {
    if (address) return { email: address };
    throw new Error("it has no email or username");
  }
  // Some systems put the address in the username, which here cannot hold one.
  const text = read(cell, toText);
  const key = text.includes("@") && emailKey(text);
  if (key && key === emailKey(address ?? text)) return { email: read(cell, toEmail) };
  if (!address)
    return { username: read(cell, (value) => valid(username, toText(value), "username")) };

  const parsed = username.safeParse(text);
  if (!parsed.success)
    row.drop(cell, "it is not a valid username here, so they sign in with their email address");
  return { username: parsed.data, email: address };
}

export function readDisplayName(row: Row): string | undefined {
  const whole = row.best("name");
  const parts = [row.best("first_name"), row.best("last_name")].flatMap((cell) => cell ?? []);
  const toName = (value: unknown): string => valid(displayName, toText(value), "name");
  const [first] = parts;
  // Auth0 fills the name with the address when it has none.
  if (whole && !(first && emailKey(String(whole.value)))) {
    const name = read(whole, toName);
    for (const part of parts)
      if (!name.includes(String(part.value).trim()))
        row.drop(part, `the name is taken from ${whole.column}`);
    return name;
  }
  if (!first) return undefined;
  return read({ ...first, value: parts.map((part) => read(part, toText)).join(" ") }, toName);
}

/** One column that says no outweighs any that say yes. */
export function isVerified(row: Row, address: string | undefined): boolean | undefined {
  if (!address) return undefined;
  const cells = row.all("email_verified");
  const verdicts = cells.map((cell) => read(cell, saysVerified));
  const outweighed = verdicts.includes(false) && cells[verdicts.indexOf(true)];
  if (outweighed) row.drop(outweighed, "another column says that the address is not verified");
  if (verdicts.length > 0) return !verdicts.includes(false);
  // Cognito's `CONFIRMED` is not here: an admin can confirm an account without any mail.
  if (row.all("status").some(({ value }) => /^verified$/i.test(String(value)))) return true;
  const listed = row.all("verified_emails").flatMap((cell) => read(cell, toList));
  if (listed.length === 0) return undefined;
  return listed.some((each) => accountKey(each) === accountKey(address));
}

function saysVerified(value: unknown): boolean {
  const [word, negation] = /^(un|not.?)?(?:verified|confirmed)$/i.exec(toText(value)) ?? [];
  return word ? !negation : hasHappened(value);
}

function toEmail(value: unknown): string {
  return valid(email, toText(value), "email");
}
