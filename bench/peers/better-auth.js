import { createHmac } from "node:crypto";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { betterAuth } from "better-auth";
import { getMigrations } from "better-auth/db/migration";
import { fromNodeHeaders, toNodeHandler } from "better-auth/node";
import { bearer } from "better-auth/plugins";
import Database from "better-sqlite3";

const { FOLDER, PASSWORD, PORT, SECRET } = process.env;
const database = new Database(join(FOLDER, "auth.db"));
database.pragma("journal_mode = WAL");

const options = {
  database,
  secret: SECRET,
  baseURL: `http://127.0.0.1:${PORT}`,
  emailAndPassword: { enabled: true },
  plugins: [bearer()],
  // As Gatehouse's general limit is.
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
};
await (await getMigrations(options)).runMigrations();
const auth = betterAuth(options);

// 1,000 users, each with a password and a session, and the tokens that the plugin would hand out.
const { internalAdapter, password } = await auth.$context;
const hash = await password.hash(PASSWORD);
const tokens = [];
for (let n = 1; n <= 1000; n++) {
  const { id } = await internalAdapter.createUser({ name: `user${n}`, email: `${n}@example.com` });
  await internalAdapter.linkAccount({
    userId: id,
    accountId: id,
    providerId: "credential",
    password: hash,
  });
  const { token } = await internalAdapter.createSession(id);
  tokens.push(`${token}.${createHmac("sha256", SECRET).update(token).digest("base64")}`);
}
writeFileSync(join(FOLDER, "tokens.json"), JSON.stringify(tokens));

const handler = toNodeHandler(auth);
createServer(async (request, response) => {
  if (request.url !== "/protected") return handler(request, response);
  const session = await auth.api.getSession({ headers: fromNodeHeaders(request.headers) });
  response.writeHead(session ? 200 : 401).end(session ? "Access granted!" : "");
}).listen(PORT, "127.0.0.1");
