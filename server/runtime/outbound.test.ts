import { expect, test } from "vitest";
import { startHttpServer } from "../testing/http-server.ts";
import { objectionTo } from "./destinations.ts";
import { fetchOutside } from "./outbound.ts";

// Only the rule sees these addresses. Nothing connects to them.
test.each([
  ["https://example.com", true, true],
  ["https://93.184.216.34", true, true],
  ["https://[2606:4700::1]", true, true],
  ["http://example.com", true, false],
  ["https://127.0.0.1", true, false],
  ["https://0x7f.1", true, false],
  ["https://[::1]", true, false],
  ["https://10.0.0.1", true, false],
  ["https://100.64.0.1", true, false],
  ["https://[fd12::1]", true, false],
  ["https://[::ffff:192.168.0.1]", true, false],
  ["https://[64:ff9b::10.0.0.1]", true, false],
  ["https://169.254.0.7", false, false],
  ["https://[::ffff:169.254.0.7]", false, false],
  ["https://[64:ff9b::169.254.0.7]", false, false],
  ["https://[fe80::1]", false, false],
  ["https://100.100.100.200", false, false],
  ["https://[fd00:ec2:0::254]", false, false],
  ["https://0.0.0.0", false, false],
  ["ftp://example.com", false, false],
])("%s may be chosen by an admin: %s, and by a stranger: %s", (url, ...expected) => {
  const allows = (chooser) => objectionTo(new URL(url), chooser) === undefined;
  expect([allows("admin"), allows("stranger")]).toEqual(expected);
});

test("a name is resolved once, and the connection goes to the address that was judged", async () => {
  let connections = 0;
  const { url, server } = await startHttpServer(({ headers }, response) =>
    response.end(headers.host),
  );
  server.on("connection", () => connections++);
  const host = `app.test:${new URL(url).port}`;
  const asked = [];
  const resolve = async (name) => (asked.push(name) ? ["127.0.0.1"] : []);

  await expect(fetchOutside(`https://${host}`, { chosenBy: "stranger", resolve })).rejects.toThrow(
    /public address/,
  );
  expect(connections).toBe(0);
  expect(await (await fetchOutside(`http://${host}`, { chosenBy: "admin", resolve })).text()).toBe(
    host,
  );
  expect(asked).toEqual(["app.test", "app.test"]);
});

test("it follows no redirect, and gives up on a reply that is too large or too slow", async () => {
  const { url } = await startHttpServer((request, response) => {
    if (request.url === "/moved") response.writeHead(302, { location: "/large" }).end();
    else if (request.url === "/large") response.end("x".repeat(11));
    else if (request.url === "/dripping") response.write("x");
  });
  const get = (path, options) =>
    fetchOutside(url + path, { chosenBy: "admin", maxBytes: 10, ...options });
  expect((await get("/moved")).status).toBe(302);
  await expect(get("/large")).rejects.toThrow(/larger than 10 bytes/);
  expect(await (await get("/large", { truncates: true })).text()).toHaveLength(10);
  for (const path of ["/silent", "/dripping"])
    await expect(get(path, { timeoutMs: 50 })).rejects.toThrow(/did not answer within/);
  const resolve = () => new Promise(() => {});
  await expect(
    fetchOutside("http://app.test", { chosenBy: "admin", timeoutMs: 50, resolve }),
  ).rejects.toThrow(/did not answer/);
});
