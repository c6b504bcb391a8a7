import { expect } from "vitest";
import { PASSWORD } from "../../../testing/client.ts";

export const KEYS = "/api/v1/api-keys";

/** Makes a key, and a client that sends it. */
export async function newKey(owner, fields = {}, path = KEYS) {
  const reply = await owner.post(path, { name: "script", password: PASSWORD, ...fields });
  expect(reply.status, reply.text).toBe(201);
  return { ...owner.as(reply.body.key), ...reply.body };
}

/** The roles that /protected names for a key, or the code with which it refuses. */
export async function access(node, { key }) {
  const { code, headers } = await node.as(key).get("/protected");
  return code ?? headers.get("x-auth-roles");
}
