import { cpSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../../server/runtime/free-port.ts";
import { scratchFolder } from "../../server/testing/storage.ts";
import { startProgram } from "../support/programs.ts";
import { lend, writeFiles } from "../support/projects.ts";
import { signedInPerson } from "./oauth/person.ts";
import { recipe, startProvider } from "./oauth/provider.ts";

const EXAMPLE = "examples/mcp-server";
const REDIRECT = "http://127.0.0.1/callback";

/** The example and Gatehouse, started as the README says. Its dependencies are lent, not installed. */
async function startExample() {
  const [folder, PORT] = [scratchFolder(), await freePort()];
  const start = recipe(`${EXAMPLE}/README.md`, "sh", "OAUTH_RESOURCES", { 3000: PORT });
  const settings = [...start.matchAll(/(OAUTH_\w+)=(\S+)/g)].map((match) => match.slice(1));
  const gatehouse = await startProvider(Object.fromEntries(settings));

  cpSync(EXAMPLE, folder, { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  lend(folder, ...Object.keys(dependencies).filter((name) => !name.startsWith("@gatehouse-auth")));
  writeFiles(join(folder, "node_modules/@gatehouse-auth/verify"), {
    "package.json": '{ "type": "module", "exports": "./index.js" }',
    "index.js": `export * from "${pathToFileURL(resolve("dist/server/verify/index.js"))}";`,
  });
  const env = { PORT, GATEHOUSE_URL: gatehouse.url };
  return { gatehouse, server: await startProgram(folder, "node server.js", PORT, env) };
}

/** The SDK's client, which is told the server's URL and nothing of Gatehouse. */
async function connect(server, person) {
  const kept = {};
  const authProvider = {
    redirectUrl: REDIRECT,
    clientMetadata: {
      client_name: "An agent",
      redirect_uris: [REDIRECT],
      grant_types: ["authorization_code", "refresh_token"],
      token_endpoint_auth_method: "none",
    },
    clientInformation: () => kept.client,
    saveClientInformation: (client) => Object.assign(kept, { client }),
    tokens: () => kept.tokens,
    saveTokens: (tokens) => Object.assign(kept, { tokens }),
    codeVerifier: () => kept.verifier,
    saveCodeVerifier: (verifier) => Object.assign(kept, { verifier }),
    redirectToAuthorization: (signInAt) => Object.assign(kept, { signInAt }),
    invalidateCredentials: () => Object.assign(kept, { tokens: undefined }),
  };
  const transport = () =>
    new StreamableHTTPClientTransport(new URL(`${server.url}/mcp`), { authProvider });
  const client = new Client({ name: "agent", version: "1.0.0" });
  onTestFinished(() => client.close());

  const first = transport();
  await expect(client.connect(first)).rejects.toThrow(UnauthorizedError);
  const { url } = await person.open(kept.signInAt, REDIRECT);
  await first.finishAuth(url.searchParams.get("code"));
  await client.connect(transport());

  const use = async (name, input = {}) =>
    (await client.callTool({ name, arguments: input })).content[0].text;
  return { use, kept };
}

test("the MCP SDK goes from the first 401 to a tool call, refreshes, and is stopped by a ban", async () => {
  const { gatehouse, server } = await startExample();
  const admin = await gatehouse.signUpAdmin();
  const agents = [];
  for (const name of ["ann", "bob", "cat"]) {
    const person = await signedInPerson(gatehouse, name);
    agents.push({ id: person.id, ...(await connect(server, person)) });
  }
  const [ann, bob] = agents;
  await ann.use("add_note", { text: "Buy milk" });
  expect([await ann.use("list_notes"), await bob.use("list_notes")]).toEqual(["Buy milk", ""]);
  expect((await server.as(admin.token).get("/mcp")).code).toBe("token_invalid");

  ann.kept.tokens.access_token = "spoilt";
  expect(await ann.use("list_notes")).toBe("Buy milk");

  const delays = [];
  for (const { id, kept } of agents) {
    const ask = () => server.as(kept.tokens.access_token).get("/mcp");
    expect((await ask()).status).toBe(405);
    const start = performance.now();
    await admin.patch(`/api/v1/users/${id}`, { disabled: true });
    while ((await ask()).status === 405 && performance.now() - start < 10_000) await sleep(5);
    delays.push(Math.round(performance.now() - start));
    expect((await ask()).code).toBe("token_revoked");
  }
  console.log(`The MCP server refused after ${delays.join(", ")} ms`);
  // A slow poll makes all of them late, while a stall of the machine leaves the median alone.
  expect(delays.sort((a, b) => a - b)[1]).toBeLessThan(1000);
  await expect(ann.use("list_notes")).rejects.toThrow(UnauthorizedError);
});

test("the guide's lines are the example's, whose README counts at most 15", () => {
  const source = readFileSync(`${EXAMPLE}/server.js`, "utf8");
  for (const line of recipe("docs/mcp.md", "js", "createVerifier").split("\n"))
    expect(source).toContain(line);
  const start = recipe("docs/mcp.md", "sh", "OAUTH_RESOURCES");
  expect(recipe(`${EXAMPLE}/README.md`, "sh", "OAUTH_RESOURCES")).toContain(start);
  // examples.test.ts holds the README's figure to the real count.
  const [, lines] = /That is (\d+) lines/.exec(readFileSync(`${EXAMPLE}/README.md`, "utf8"));
  expect(Number(lines)).toBeLessThanOrEqual(15);
});
