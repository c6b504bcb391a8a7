import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BUILT_IN } from "../../composition.ts";
import { packageRoot } from "../../runtime/package-root.ts";
import { CLIENT_LIST, SERVER_LIST } from "../project.ts";
import { code, quoted } from "../templates/code.ts";

export function sourceFiles(title: string, examples: boolean): Record<string, string> {
  const samples = BUILT_IN.flatMap(([name, { isSample }]) => (isSample ? [name] : []));
  return {
    "gatehouse.config.ts": `import type { Extensions } from "gatehouse";
import { FEATURES } from "./server/features/list.ts";

export default {
  modules: FEATURES,
  hooks: {},
  ui: new URL("dist/client", import.meta.url),
} satisfies Extensions;
`,

    [SERVER_LIST]: code`${examples && 'import { samples } from "gatehouse/samples";\n\n'}/** The app's modules. A name here is its tRPC namespace and its migrations' key. */
export const FEATURES = {${examples && ["\n", samples.map((name) => `  ${name}: samples.${name},\n`)]}};
`,

    "server/testing/app.ts": `import { testKit } from "gatehouse/testing";
import config from "../../gatehouse.config.ts";

export const { startApp, testAccess, testPublicProcedures } = testKit(config);
`,

    "server/app.test.ts": `import { expect, test } from "vitest";
import { startApp, testPublicProcedures } from "./testing/app.ts";

test("someone who signs up is let in, and nobody else", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  expect((await ann.get("/api/v1/users/me")).body.username).toBe("ann");
  expect((await app.get("/api/v1/users/me")).status).toBe(401);
});

testPublicProcedures();
`,

    "client/index.html": `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <base href="/" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <meta name="color-scheme" content="light dark" />
    <link rel="icon" href="./icon.svg" type="image/svg+xml" />
    <title>${title}</title>
  </head>
  <body>
    <div id="root"></div>
    <noscript>This page needs JavaScript.</noscript>
    <script type="module" src="./main.tsx"></script>
  </body>
</html>
`,

    "client/icon.svg": readFileSync(join(packageRoot(), "dist/ui/ui/logo.svg"), "utf8"),

    "client/main.tsx": `import { mountApp } from "gatehouse/ui";
import { FEATURE_PAGES } from "./features/list.ts";

mountApp({ pages: FEATURE_PAGES });
`,

    "client/trpc.ts": `import type { AppRouter } from "gatehouse";
import { type InputsOf, trpcFor } from "gatehouse/ui";
import type { FEATURES } from "../server/features/list.ts";

type Router = AppRouter<typeof FEATURES>;

export const trpc = trpcFor<Router>();
export type Inputs = InputsOf<Router>;
`,

    [CLIENT_LIST]: code`import type { FeaturePage } from "gatehouse/ui";
${examples && 'import { samplePages } from "gatehouse/ui/samples";\n'}
/** The app's pages, in the order of the navigation. */
export const FEATURE_PAGES: FeaturePage[] = [${examples && `...samplePages(${quoted(samples)})`}];
`,
  };
}
