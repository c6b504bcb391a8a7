import { resolve } from "node:path";
import { expect, test } from "vitest";
import { runCli, spawnCli } from "../server/testing/process.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { OLD_HASH, userFile } from "../server/testing/transfer.ts";
import { checkOutRelease, RELEASES } from "./support/release.ts";

test.each(Object.entries(RELEASES))(
  "an import by %s can be run again, and what it lost can be mended",
  async (_version, commit) => {
    const release = await checkOutRelease(commit);
    const byRelease = (path, env) => spawnCli(["users", "import", path], env, release).exited;

    for (const name of ["supabase.csv", "django.json", "keycloak.json"]) {
      const [path, env] = [
        resolve("server/transfer/fixtures", name),
        { DATA_DIR: scratchFolder() },
      ];
      expect((await byRelease(path, env)).status).toBe(0);
      expect(await runCli(["users", "import", path], env)).toMatchObject({
        status: 0,
        stdout: expect.stringContaining("Imported by an earlier run: 3."),
      });
    }

    const env = { DATA_DIR: scratchFolder() };
    const path = userFile(`email,password_hash,is_banned\nann@example.com,${OLD_HASH},true\n`);
    await byRelease(path, env);
    expect(await runCli(["users", "import", path], env)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("in disabled. --update applies it"),
    });
    expect((await runCli(["users", "import", path, "--update"], env)).status).toBe(0);
    const { stdout } = await runCli(["users", "list", "--json"], env);
    expect(JSON.parse(stdout)).toMatchObject([{ disabled: true }]);
  },
);
