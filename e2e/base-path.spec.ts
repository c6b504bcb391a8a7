import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { test as base, button, expect, heading, link, submitSignIn } from "./support/fixtures.ts";

/** A proxy that serves Gatehouse under /auth, and answers 404 to everything else. */
const test = base.extend({
  mounted: async ({ server }, use) => {
    const proxy = createServer(async (request, response) => {
      const path = /^\/auth(\/.*|$)/.exec(request.url)?.[1];
      if (path === undefined) return response.writeHead(404).end();
      const { origin: _proxyOrigin, ...headers } = request.headers;
      const body = request.method === "POST" ? await buffer(request) : undefined;
      const reply = await server.send(request.method, path, { headers, body });
      response.setHeader("set-cookie", reply.headers.getSetCookie());
      for (const name of ["content-type", "content-security-policy"]) {
        response.setHeader(name, reply.headers.get(name) ?? "");
      }
      response
        .writeHead(reply.status)
        .end(reply.text.replace('<base href="/"', '<base href="/auth/"'));
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    await use(`http://127.0.0.1:${proxy.address().port}/auth`);
    proxy.close().closeAllConnections();
  },
});

test("the built pages work under a path", async ({ page, server, mounted }) => {
  await server.signUpAdmin();
  await page.goto(`${mounted}/admin/users?search=root`);
  await submitSignIn(page, "root");
  await expect(heading(page, "Users")).toBeVisible();
  await link(page, "Skip to content").press("Enter");
  await expect(page).toHaveURL(`${mounted}/admin/users?search=root#content`);
  await expect(page.getByRole("main")).toBeFocused();

  await link(page, "Home").click();
  await page.reload();
  await expect(page.getByText("Access granted!")).toBeVisible();
  await expect(page.getByText(`curl ${mounted}/protected`)).toBeVisible();

  await button(page, "Sign out").click();
  await page.goto(`${mounted}/login?return=/auth/protected`);
  await submitSignIn(page, "root");
  await expect(page).toHaveURL(`${mounted}/protected`);

  await page.goto(`${mounted}/login?return=//127.0.0.1:1`);
  await expect(page).toHaveURL(mounted);
  await link(page, "API reference").click();
  await expect(page.getByText("/api/v1/auth/login").first()).toBeVisible();
});
