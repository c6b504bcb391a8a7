import { expect, test } from "vitest";
import { freePort } from "../../server/runtime/free-port.ts";
import { scratchFolder } from "../../server/testing/storage.ts";
import { startProgram } from "../support/programs.ts";
import { writeFiles } from "../support/projects.ts";
import { sh } from "../support/shell.ts";
import { signedInPerson } from "./oauth/person.ts";
import { addClient, recipe, startProvider } from "./oauth/provider.ts";

const GUIDE = "docs/connect-an-app.md";
// Debian's packages install for the system's own Python, which may not be first on the PATH.
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

test("the guide's Django site signs someone in with Authlib", async () => {
  const [gatehouse, folder, port] = [await startProvider(), scratchFolder(), await freePort()];
  const changes = { "http://localhost:8080": gatehouse.url, "localhost:3000": `localhost:${port}` };
  const CLIENT_SECRET = await addClient(gatehouse, GUIDE, "shop", changes);
  writeFiles(folder, { "app.py": recipe(GUIDE, "python", "authlib", changes) });
  const serve = `${PYTHON} app.py runserver localhost:${port} --noreload`;
  const site = await startProgram(folder, serve, port, { CLIENT_SECRET });

  const ann = await signedInPerson(gatehouse, "ann", { email: "ann@example.com", name: "Zoë Ann" });
  const page = await ann.open(site.url);
  expect(page.status, site.output()).toBe(200);
  expect(JSON.parse(page.text)).toMatchObject({
    iss: gatehouse.url,
    aud: "shop",
    nonce: expect.any(String),
    name: "Zoë Ann",
    preferred_username: "ann",
    email: "ann@example.com",
    email_verified: false,
  });
});

const JOB = `
import json, os, requests
from authlib.integrations.requests_client import OAuth2Session
from authlib.jose import JsonWebKey, jwt

issuer = os.environ["ISSUER"]
server = requests.get(issuer + "/.well-known/oauth-authorization-server").json()
client = OAuth2Session("nightly", os.environ["SECRET"], scope="reports")
token = client.fetch_token(server["token_endpoint"], grant_type="client_credentials")["access_token"]

keys = JsonWebKey.import_key_set(requests.get(server["jwks_uri"]).json())
claims = jwt.decode(token, keys, claims_options={"iss": {"essential": True, "value": issuer}})
claims.validate()

active = lambda: client.introspect_token(server["introspection_endpoint"], token).json()["active"]
before = active()
client.revoke_token(server["revocation_endpoint"], token).raise_for_status()
print(json.dumps([claims.header["typ"], claims["sub"], claims["scope"], before, active()]))
`;

test("Authlib gets a token for a job, verifies it, introspects it and revokes it", async () => {
  const [gatehouse, folder] = [await startProvider({ OAUTH_SCOPES: "reports" }), scratchFolder()];
  const SECRET = await addClient(gatehouse, "docs/command-line-sign-in.md", "nightly");
  writeFiles(folder, { "job.py": JOB });
  const printed = await sh(folder, `${PYTHON} job.py`, { ISSUER: gatehouse.url, SECRET });
  expect(JSON.parse(printed)).toEqual(["at+jwt", "nightly", "reports", true, false]);
});
