import type { WayIn } from "../../../shared/ways-in.ts";
import type { Account } from "../accounts/store.ts";
import type { Call, Plugs } from "../call.ts";
import { hasPasswords } from "../passwords/rules.ts";

type Kinds = Plugs["waysIn"];

export async function listOfKinds(call: Call, userId: number, kinds: Kinds): Promise<WayIn[]> {
  const ways: WayIn[] = [];
  for (const kind of kinds) {
    const facts = { kind: kind.kind, is_removable: Boolean(kind.remove) };
    for (const way of await kind.list(call, userId))
      ways.push({ ...way, ...facts, is_usable: kind.isOn && way.is_usable });
  }
  return ways;
}

/** Everything that signs the account in. */
export async function listWaysIn(call: Call, account: Account): Promise<WayIn[]> {
  // What needs nothing stored is no way in at all while it is off.
  const kinds = call.plugs.waysIn.filter((kind) => kind.is !== "key" && (kind.isOn || kind.remove));
  const others = await listOfKinds(call, account.id, kinds);
  if (!account.password_hash) return others;
  const password = { kind: "password", id: 0, name: null, created_at: null, last_used_at: null };
  return [{ ...password, is_usable: hasPasswords(call.config), is_removable: true }, ...others];
}

/** What opens the account whatever its password is, keys included. */
export async function listOtherAccess(call: Call, userId: number): Promise<WayIn[]> {
  const stored = call.plugs.waysIn.filter(({ remove }) => remove);
  return (await listOfKinds(call, userId, stored)).filter(({ is_usable }) => is_usable);
}
