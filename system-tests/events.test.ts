import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PASSWORD } from "../server/testing/client.ts";
import { runCli } from "../server/testing/process.ts";
import { startServer } from "../server/testing/server.ts";
import { freshStorage } from "../server/testing/storage.ts";
import { SERVERS, useDatabaseServer } from "./support/databases.ts";

// MODE says what the listener does: note the event, die on it, or never be ready for it.
const CONFIG = `
  import { appendFileSync } from "node:fs";
  export default { hooks: { async onEvent({ id, type, data }) {
    if (process.env.MODE === "die") process.kill(process.pid, "SIGKILL");
    if (process.env.MODE) await new Promise(() => {});
    appendFileSync("events", JSON.stringify({ id, type, name: data.user.username }) + "\\n");
  } } };`;

describe.each(["sqlite", ...SERVERS])("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test("an event survives kill -9 before and during its delivery, and a rolled-back change sends none", {
    timeout: 180_000,
  }, async () => {
    const env = await freshStorage(database.url);
    writeFileSync(join(env.DATA_DIR, "gatehouse.config.mjs"), CONFIG);
    const path = join(env.DATA_DIR, "events");
    const heard = () =>
      existsSync(path)
        ? readFileSync(path, "utf8")
            .trim()
            .split("\n")
            .map((line) => JSON.parse(line))
        : [];

    const first = await startServer({ ...env, MODE: "wait" });
    await runCli(
      "users create --username root --role admin --password-stdin".split(" "),
      first.env,
      PASSWORD,
    );
    const root = await first.signIn("root");
    expect((await root.delete(`/api/v1/users/${root.id}`)).code).toBe("last_admin");
    await first.signUp("ann");
    await first.stop("SIGKILL");

    const second = await startServer({ ...env, MODE: "die" }).catch(() => undefined);
    await expect
      .poll(() => !second || second.child.signalCode === "SIGKILL", { timeout: 60_000 })
      .toBe(true);
    expect(heard()).toEqual([]);

    const third = await startServer(env);
    await expect.poll(() => heard().length, { timeout: 60_000 }).toBe(4);
    await third.stop();
    expect(
      heard()
        .sort((a, b) => a.id - b.id)
        .map(({ type, name }) => `${type} ${name}`),
    ).toEqual(["user_created root", "signed_in root", "user_created ann", "signed_in ann"]);
  });
});
