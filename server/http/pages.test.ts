import { expect, test } from "vitest";
import { FEATURE_PAGES } from "../../client/features/list.ts";
import { PATHS } from "../../shared/pages.ts";
import { startApp } from "../testing/app.ts";
import { isPage } from "./page-list.ts";

const BROWSER = { accept: "text/html" };

test("every page that the client has answers 200", async () => {
  const browser = (await startApp()).with(BROWSER);
  const pages = [...Object.values(PATHS), ...FEATURE_PAGES.map(({ path }) => path)];
  for (const path of [...pages, "/account/", "/account?a=1"])
    expect([path, (await browser.get(path)).status]).toEqual([path, 200]);
});

test("a path that is no page is drawn with a 404, whatever else the visitor asks", async () => {
  const browser = (await startApp({ FEATURES: "none" })).with(BROWSER);
  const page = await browser.get("/");
  const conditions = [{}, { range: "bytes=0-9" }, { "if-none-match": page.headers.get("etag") }];
  const paths = ["/protectd", "/protected/x", "//protected", "/login/x", "/admin/x", "/account/x"];
  for (const path of [...paths, ...FEATURE_PAGES.map((feature) => feature.path)]) {
    for (const condition of conditions) {
      const { status, text } = await browser.with(condition).get(path);
      expect([path, status, text]).toEqual([path, 404, page.text]);
    }
    expect((await browser.send("HEAD", path)).status).toBe(404);
  }
});

test("a feature has the pages that it lists, or with no list all under its name", () => {
  const features = [
    ["shop", { pages: ["/store", "/store/items/:id"] }],
    ["bookReviews", {}],
  ];
  const pages = ["/store", "/store/items/7", "/book-reviews", "/book-reviews/7/edit"];
  const others = ["/shop", "/store/x", "/store/items//", "/store/items/7/x", "/book-reviews2"];
  expect([...pages, ...others].filter((path) => isPage(path, features))).toEqual(pages);
});
