import { test } from "vitest";
import { startApp } from "../../server/testing/app.ts";
import { runCurlBlocks } from "../support/pages.ts";

test("the guide's first lines work as written", async () =>
  runCurlBlocks("docs/organizations.md", await startApp({ ORGANIZATIONS: "true" })));
