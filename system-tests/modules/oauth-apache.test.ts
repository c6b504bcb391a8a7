import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { freePort } from "../../server/runtime/free-port.ts";
import { scratchFolder } from "../../server/testing/storage.ts";
import { startProgram } from "../support/programs.ts";
import { writeFiles } from "../support/projects.ts";
import { signedInPerson } from "./oauth/person.ts";
import { addClient, recipe, startProvider } from "./oauth/provider.ts";

const GUIDE = "docs/connect-an-app.md";
const MODULES = "mpm_event authn_core authz_core authz_user headers auth_openidc".split(" ");

/** Real Apache on the guide's settings, changed only in the addresses and the secret. */
async function startApache(gatehouse) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const changes = {
    "https://auth.example.com": gatehouse.url,
    "https://app.example.com": `http://localhost:${port}`,
  };
  const CLIENT_SECRET = await addClient(gatehouse, GUIDE, "intranet", changes);
  const config = [
    ...MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
    `Listen 127.0.0.1:${port}\nServerName localhost\nPidFile pid\nDocumentRoot ${folder}/site`,
    'User www-data\nGroup www-data\nErrorLog "|/bin/cat"\nHeader set X-User "expr=%{REMOTE_USER}"',
    recipe(GUIDE, "apache", "OIDCClientID", { ...changes, CLIENT_SECRET }),
  ];
  const pages = { "site/news": "The news", "site/admin": "For admins", "site/goodbye": "Goodbye" };
  writeFiles(folder, { "httpd.conf": config.join("\n"), ...pages });
  // Its workers drop root.
  chmodSync(folder, 0o755);
  return startProgram(
    folder,
    `exec /usr/sbin/apache2 -d ${folder} -f httpd.conf -DFOREGROUND`,
    port,
  );
}

test("mod_auth_openidc signs in, obeys roles, signs out, and hears of a sign-out and a ban", async () => {
  const gatehouse = await startProvider();
  const apache = await startApache(gatehouse);
  const admin = await gatehouse.signUpAdmin();
  const [ann, bob] = [
    await signedInPerson(gatehouse, "ann"),
    await signedInPerson(gatehouse, "bob"),
  ];
  await admin.patch(`/api/v1/users/${bob.id}`, { roles: ["admin"] });
  await bob.signIn();
  const news = `${apache.url}/news`;
  // Apache's own session answers without a redirect, so only the back channel can change this.
  const status = async (person) => (await person.peek(news)).status;
  const expectSignedOut = (person) =>
    expect.poll(() => status(person), { timeout: 10_000 }).toBe(302);

  const page = await ann.open(news);
  expect([page.text, page.headers["x-user"]], apache.output()).toEqual(["The news", "ann"]);
  expect((await bob.open(`${apache.url}/admin`)).text).toBe("For admins");
  expect((await ann.peek(`${apache.url}/admin`)).status).toBe(401);

  expect(await status(ann)).toBe(200);
  await ann.call("auth.logout", {});
  await expectSignedOut(ann);

  expect(await status(bob)).toBe(200);
  await admin.patch(`/api/v1/users/${bob.id}`, { disabled: true });
  await expectSignedOut(bob);

  await ann.signIn();
  expect((await ann.open(news)).text).toBe("The news");
  const goodbye = await ann.open(`${apache.url}/callback?logout=${apache.url}/goodbye`);
  expect(goodbye.text).toBe("Goodbye");
  expect((await ann.open(news)).url.href).toContain(`${gatehouse.url}/login?`);
  await apache.stop("SIGTERM");
});
