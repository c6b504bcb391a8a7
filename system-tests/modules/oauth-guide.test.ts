import { expect, test } from "vitest";
import { CLI } from "../../server/testing/process.ts";
import { sh } from "../support/shell.ts";
import { recipe, startProvider } from "./oauth/provider.ts";

test("the guide's first command makes a client that can ask for a sign-in", async () => {
  const { url, env } = await startProvider();
  const program = { "npx --no gatehouse": `"${process.execPath}" "${CLI}"` };
  const command = recipe("docs/connect-an-app.md", "sh", "create Wiki", program);
  const printed = await sh(env.DATA_DIR, command, env);
  expect(printed).toMatch(/^client_secret: \S+/m);

  const query = new URLSearchParams({
    client_id: /^client_id: (\S+)/m.exec(printed)[1],
    redirect_uri: /--redirect-uri (\S+)/.exec(command)[1],
    response_type: "code",
    scope: "openid profile email",
    prompt: "none",
  });
  const reply = await fetch(`${url}/oauth/authorize?${query}`, { redirect: "manual" });
  expect(reply.headers.get("location")).toMatch(/^https:\/\/wiki\.example\.com\/.*login_required/);
});
