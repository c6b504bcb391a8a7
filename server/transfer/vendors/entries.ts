import { isObject, type JsonObject, keyOf } from "../columns/values.ts";
import { Nested, type Part } from "./nested.ts";

export interface Opened {
  isPerson: boolean;
  parts: Part[];
}

const WRAPPER = /^(model|realm|attributes|user.?attributes|service.?account.?client.?id)$/i;

/** An entry's columns, out of whatever its vendor wraps them in. */
export function openEntry(entry: JsonObject): Opened {
  const parts = partsOf(entry);
  if (!parts.some(({ name }) => WRAPPER.test(name))) return { isPerson: true, parts };
  const outer = new Nested(entry);

  // Keycloak lists the accounts of its clients among the users.
  if (outer.has("serviceAccountClientId"))
    return { isPerson: false, parts: [{ name: "serviceAccountClientId", value: true }] };
  if (outer.has("realm") && parts.some(({ name }) => keyOf(name) === "users"))
    throw new Error("it is a whole Keycloak realm; export one alone, with --realm");
  if (outer.has("model") && outer.has("fields")) return openDjango(outer);
  return { isPerson: true, parts: parts.flatMap(openAttributes) };
}

/** Django's dump holds every model. Another's name is all there is to tell whether it bears on access. */
function openDjango(outer: Nested): Opened {
  const [model = "", fields] = [outer.text("model"), outer.take("fields")];
  const parts = isObject(fields) ? partsOf(fields) : [];
  // A project's own user model has these two, whatever its name.
  const isUser =
    model.toLowerCase() === "auth.user" ||
    ["password", "lastlogin"].every((key) => parts.some(({ name }) => keyOf(name) === key));
  if (isUser) return { isPerson: true, parts: [...outer.rest(), ...parts] };
  // django-allauth keeps verifications in a model that does not say so in its name.
  const verified = parts.find(({ name }) => name === "verified");
  const part = verified ? { ...verified, name: `${model}.verified` } : { name: model, value: true };
  return { isPerson: false, parts: [part] };
}

function openAttributes(part: Part): Part[] {
  if (!/^(user.?)?attributes$/i.test(part.name)) return [part];
  // Keycloak's are an object. Cognito's are a list of pairs, and hold the address itself.
  if (isObject(part.value)) return [{ ...part, field: "metadata" }];
  const pairs = Nested.listOf(part.value);
  if (!pairs?.every((pair) => pair.has("name"))) return [part];
  return pairs.flatMap((pair) => [
    { name: pair.text("name") ?? "", value: pair.take("value") },
    ...pair.rest("value"),
  ]);
}

function partsOf(object: JsonObject): Part[] {
  return Object.keys(object).map((name) => ({ name, value: object[name] }));
}
