import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli } from "../testing/process.ts";
import { startServer } from "../testing/server.ts";
import { scratchFolder } from "../testing/storage.ts";

test.each(["SIGINT", "SIGTERM"])(
  "a first start says how to begin, and %s ends it with 0",
  async (signal) => {
    const server = await startServer();
    expect((await server.get("/health")).body).toEqual({ status: "ok" });
    const { status, stdout, stderr } = await server.stop(signal);

    expect(status).toBe(0);
    expect(stderr).toMatch(/no accounts yet.*users create.*npm run demo.*\/setup#token=/s);
    expect(
      stdout
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).msg),
    ).toContain("Stopping");
    expect(stdout).not.toContain("token=");
  },
);

test("a port in use gets one line", async () => {
  const server = await startServer();
  const { port } = new URL(server.url);
  const second = await runCli(["serve", "--port", port], server.env);
  expect(second.status).toBe(1);
  expect(second.stderr).toMatch(new RegExp(`^error: Port ${port} is in use[^\n]*\n$`));
});

test("a bad setting in .env gets one line", async () => {
  const DATA_DIR = scratchFolder();
  writeFileSync(join(DATA_DIR, ".env"), "JWT_SECRET=short\n");
  const { status, stderr } = await runCli(["serve"], { DATA_DIR });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^error: JWT_SECRET must be 32[^\n]*\n$/),
  ]);
});

test("the demo says what it is, binds to loopback, and writes nothing", async () => {
  const DATA_DIR = scratchFolder();
  const demo = await startServer(
    { DATA_DIR, DATABASE_URL: "not even read" },
    "--demo",
    "--host",
    "0.0.0.0",
  );
  expect(await (await demo.signIn("testuser", "password123")).access()).toBe("ok");
  expect((await demo.stop()).stdout).toMatch(/Listening on http:\/\/127\.0\.0\.1.*Demo mode/s);
  expect(readdirSync(DATA_DIR)).toEqual([]);
});
