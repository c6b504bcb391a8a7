import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";
import { startHttpServer } from "../../testing/http-server.ts";

// By `printf 'correct horse battery' | sha1sum`.
const SHA1 = "98DECC62ECE399A22ED30D490EF333BE7FDE7385";

test("a breached password is refused, only its prefix leaves, and an outage lets it through", async () => {
  const asked = [];
  let answer = (response) => response.end();
  const service = await startHttpServer((request, response) => {
    asked.push(request.url);
    answer(response);
  });
  const app = await startApp({ PASSWORD_BREACH_URL: service.url });
  const register = (how) => {
    answer = how;
    return app.post("/api/v1/auth/register", {
      username: `user${asked.length}`,
      password: PASSWORD,
    });
  };
  const listing = (count) => (response) =>
    response.end(`${"A".repeat(35)}:3\r\n${SHA1.slice(5)}:${count}`);

  expect((await register(listing(12))).body.fields.password).toMatch(/data breach/);
  expect(asked).toEqual([`/range/${SHA1.slice(0, 5)}`]);
  expect((await register(listing(0))).status).toBe(201);
  expect(app.logged.join()).not.toContain("went unchecked");

  const outages = [
    (reply) => reply.writeHead(503).end(),
    (reply) => reply.end("<html>"),
    (reply) => reply.destroy(),
  ];
  for (const outage of outages) expect((await register(outage)).status).toBe(201);
  expect(app.logged.filter((line) => line.includes("went unchecked"))).toHaveLength(3);
  expect(app.logged.join()).not.toContain(SHA1.slice(0, 5));
});
