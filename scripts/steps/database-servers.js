import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const isRoot = process.getuid?.() === 0;
// Debian keeps the servers' programs off the PATH.
const DEBIAN = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN)
  ? readdirSync(DEBIAN).map((name) => join(DEBIAN, name, "bin"))
  : [];
const env = { ...process.env, PATH: [process.env.PATH, ...versions, "/usr/sbin"].join(delimiter) };

// Each is set up unlike what Gatehouse needs, so that a test fails if it leans on a default.
const SERVERS = {
  postgres: {
    user: "postgres",
    create: (data) => [
      "initdb",
      "-D",
      data,
      "-U",
      "test",
      "-A",
      "trust",
      "-E",
      "UTF8",
      "--no-sync",
      "--locale=C",
      "--locale-provider=icu",
      "--icu-locale=en",
    ],
    run: (data, port) => [
      "postgres",
      "-D",
      data,
      "-p",
      port,
      "-h",
      "127.0.0.1",
      "-k",
      "",
      "--fsync=off",
      "--timezone=Asia/Kolkata",
    ],
    isReady: /ready to accept connections/,
    url: (port) => `postgres://test@127.0.0.1:${port}/postgres`,
    stopSignal: "SIGINT",
  },
  mariadb: {
    user: "mysql",
    create: (data) => [
      "mariadb-install-db",
      "--no-defaults",
      `--datadir=${data}`,
      "--auth-root-authentication-method=normal",
      "--skip-test-db",
    ],
    run: (data, port) => [
      ...[
        "mariadbd",
        "--no-defaults",
        `--datadir=${data}`,
        `--port=${port}`,
        "--bind-address=127.0.0.1",
        `--socket=${data}/socket`,
      ],
      ...["--innodb-flush-log-at-trx-commit=2", "--debug-no-sync", "--innodb-file-per-table=0"],
      ...["--character-set-server=latin1", "--sql-mode=NO_BACKSLASH_ESCAPES"],
    ],
    isReady: /ready for connections/,
    url: (port) => `mysql://root@127.0.0.1:${port}/mysql`,
    stopSignal: "SIGTERM",
  },
};

async function unusedPort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return String(port);
}

/**
 * Starts a throwaway PostgreSQL or MariaDB on loopback. It fails if the programs are missing.
 * `files` are written to its data folder, and `flags` gives more arguments, from that folder's path.
 */
export async function startDatabaseServer(kind, { files = {}, flags = () => [] } = {}) {
  const server = SERVERS[kind];
  if (!server) throw new Error(`The database must be one of: ${Object.keys(SERVERS).join(", ")}.`);
  const data = mkdtempSync(join(tmpdir(), `gatehouse-${kind}-`));
  const port = await unusedPort();
  // Neither will run as root.
  const idOf = (flag) => (isRoot ? Number(execFileSync("id", [flag, server.user])) : undefined);
  // As it starts, MariaDB deletes every temporary table in TMPDIR, also those of other servers.
  const options = { env: { ...env, TMPDIR: data }, cwd: data, uid: idOf("-u"), gid: idOf("-g") };
  if (isRoot) chownSync(data, options.uid, options.gid);

  const [creator, ...creatorArgs] = server.create(data);
  execFileSync(creator, creatorArgs, { ...options, stdio: "pipe" });

  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(data, name), text, { mode: 0o600 });
    if (isRoot) chownSync(join(data, name), options.uid, options.gid);
  }

  let child;
  function start() {
    const [command, ...args] = [...server.run(data, port), ...flags(data)];
    child = spawn(command, args, { ...options, stdio: ["ignore", "ignore", "pipe"] });
    return new Promise((resolve, reject) => {
      let output = "";
      child.stderr.on("data", (text) => {
        output = (output + text).slice(-4000);
        if (server.isReady.test(output)) resolve();
      });
      child.on("error", reject).on("exit", () => reject(new Error(`${command} exited: ${output}`)));
    });
  }
  async function stop() {
    if (child.kill(server.stopSignal)) await once(child, "exit");
  }
  async function remove() {
    await stop();
    rmSync(data, { recursive: true, force: true });
  }

  await start();
  return { url: server.url(port), port, data, start, stop, remove };
}
