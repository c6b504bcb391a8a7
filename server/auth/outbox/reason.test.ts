import { expect, test } from "vitest";
import { reasonOf } from "./reason.ts";

const TOKEN = "Zk3vQ9x_Lm2-Tb7RwYc8NpA1sDf4GhJ6KlE0uIoP5qX";
const label = { recipient: "ann-marie1984@example.com", subject: "Reset your password" };
const payload = JSON.stringify({ ...label, text: `account: 48151623, or /r#token=${TOKEN}` });

// biome-ignore format: a table
test.each([
  ["550 5.1.1 <ann-marie1984@example.com>: no such account", "550 5.1.1 <ann-marie1984@example.com>: no such account"],
  [`554 /r#token=${TOKEN} is listed`, "554 /r#token=[hidden] is listed"],
  [`554 /r%23token%3D${TOKEN.slice(0, 4)}`, "554 /r%23token%3D[hidden]"],
  [`554-${TOKEN.slice(0, 30)}\r\n554 ${TOKEN.slice(30)}`, "[hidden] 554 [hidden]"],
  ["554 spam: 48151623", "554 spam: [hidden]"],
  ["451 \0\u001b[2J\u202elater", "451 [2J later"],
  ["😀".repeat(5000), `${"😀".repeat(300)}…`],
  ["", "No reason was given."],
])("reply %# becomes one short line with no secret", (reply, reason) => {
  expect(reasonOf(new Error(reply), payload, label)).toBe(reason);
});
