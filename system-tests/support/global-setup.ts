import { sh } from "./shell.ts";

/** Two workers must not both unpack the browser. In a child, since finding it changes the environment. */
export default async function unpackBrowser() {
  const script = 'import("./e2e/support/browser.ts").then((found) => found.findBrowser())';
  await sh(".", `node --import tsx -e '${script}'`);
}
