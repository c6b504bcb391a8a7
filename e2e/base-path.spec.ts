import { once } from "node:events";
import express from "express";
import { createGatehouse } from "../dist/server/library.js";
import { test as base, button, expect, heading, link, submitSignIn } from "./support/fixtures.ts";

/** The library in an Express app, as a second node on the server's database. */
const test = base.extend({
  mounted: async ({ server }, use) => {
    const app = express().use(express.json());
    const host = app.listen(0, "127.0.0.1");
    await once(host, "listening");
    const PUBLIC_URL = `http://127.0.0.1:${host.address().port}/auth`;
    const settings = { ...server.env, PUBLIC_URL, LOG_LEVEL: "silent" };
    const gatehouse = await createGatehouse({ settings });
    app.use(gatehouse.handler);
    await use(PUBLIC_URL);
    host.close().closeAllConnections();
    await gatehouse.close();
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
