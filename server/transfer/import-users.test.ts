import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, spawnCli } from "../testing/process.ts";
import { scratchFolder } from "../testing/storage.ts";
import { userFile as file, startImporter } from "../testing/transfer.ts";

// fixtures/make.py wrote these.
const fixture = (name) => join(import.meta.dirname, "fixtures", name);
const passwordOf = (name) => `${name}-pa\u0308ss`;
const PLAIN = readFileSync(fixture("plain.csv"), "utf8");
const [BCRYPT] = /\$2y\$[^,]+/.exec(PLAIN);

test.each([
  [
    "plain.csv",
    3,
    {
      username: "ann",
      name: "Zoë, Ann",
      roles: ["admin", "editor", "user"],
      email_verified: false,
    },
  ],
  ["auth0.ndjson", 3, { roles: ["user"], email_verified: true }],
  ["supabase.csv", 3, { roles: ["user"], email_verified: true }],
  ["clerk.csv", 2, { username: "ann", name: "Ann Lee", email_verified: true }],
  ["django.json", 3, { username: "ann", name: "Ann Lee", roles: ["user"] }],
  ["keycloak.json", 3, { username: "ann", roles: ["user"], email_verified: true }],
])("the people in %s sign in with their old passwords", async (name, count, ann) => {
  const { app, runPath, users } = await startImporter();
  // So that any mail would stay in the outbox.
  await app.stopBackgroundWork();
  expect(await runPath(fixture(name))).toMatchObject({ imported: count, problems: [] });
  const login = (who, password = passwordOf(who)) => app.login(`${who}@example.com`, password);

  expect((await login("ann", "wrong")).status).toBe(401);
  expect((await login("ann")).body.user).toMatchObject(ann);
  expect((await login("bob")).body.user).toMatchObject({ email_verified: false });
  if (count === 3) expect((await login("off")).code).toBe("account_disabled");

  // The first sign-in replaced the hash, and from then on the password is normalised.
  expect((await users())[0].password_hash).toMatch(/^\$argon2id\$/);
  expect((await login("ann", passwordOf("ann").normalize("NFC"))).status).toBe(200);

  const before = await users();
  expect(await runPath(fixture(name))).toMatchObject({
    imported: 0,
    unchanged: count,
    problems: [],
  });
  expect(await users()).toEqual(before);
  expect(await app.db.selectFrom("outbox").select("topic").execute()).toEqual([]);
});

test("of a bcrypt password, the first 72 bytes count until the first sign-in", async () => {
  const { app, runPath } = await startImporter();
  // From htpasswd, for 72 times "a" and then "tail".
  await runPath(
    file("username,password\nann,$2y$04$vCkYRiBd43a2wQOOd1//2eI2HP2gtenXZcILcAVbx0DRBSEPZWPUy"),
  );
  expect((await app.login("ann", `${"a".repeat(72)}tail`)).status).toBe(200);
  expect((await app.login("ann", `${"a".repeat(72)}other`)).status).toBe(401);
});

const separatedBy = (separator) =>
  PLAIN.replace(/("[^"]*")|,/g, (_, quoted) => quoted ?? separator);
const objects = [
  {
    Email: "ann@example.com",
    USERNAME: "ann",
    Name: "Zoë, Ann",
    Roles: ["admin", "Editor"],
    "Password Hash": BCRYPT,
  },
];

test("a file saved another ordinary way gives the same accounts", async () => {
  const reference = await startImporter();
  await reference.runPath(fixture("plain.csv"));
  const forms = {
    "CRLF and a byte-order mark": [`\ufeff${PLAIN.replaceAll("\n", "\r\n")}`],
    "UTF-16 with tabs": [Buffer.from(`\ufeff${separatedBy("\t")}`, "utf16le")],
    "semicolons, announced": [`sep=;\n${separatedBy("; ")}`],
    "a title, a comment and empty rows": [
      `Our "users,,,\n# email, name\n\n${PLAIN.replaceAll("\n", "\n,,,,,\n\n")}`,
    ],
    "Auth0's apostrophes": [PLAIN.replace(/(?<=\n)\w/g, "'$&").replace('"Zoë', "\"'Zoë")],
    "a named code page": [Buffer.from(PLAIN, "latin1"), { encoding: "windows-1252" }],
    "a JSON array": [JSON.stringify(objects)],
    "a JSON object": [JSON.stringify({ count: 1, users: objects })],
    "JSON lines": [`\r\n${JSON.stringify(objects[0])}\r\n`],
  };
  for (const [form, [content, options]] of Object.entries(forms)) {
    const { runPath, users } = await startImporter();
    expect([form, (await runPath(file(content), options)).problems]).toEqual([form, []]);
    const expected = (await reference.users()).slice(0, form.includes("JSON") ? 1 : 3);
    expect(await users()).toEqual(
      expected.map((user) => ({ ...user, created_at: expect.any(Date) })),
    );
  }
});

test("a Keycloak password is found whatever the case of its type", async () => {
  const { runPath } = await startImporter();
  const shouted = readFileSync(fixture("keycloak.json"), "utf8").replaceAll(
    '"password"',
    '"Password"',
  );
  expect(await runPath(file(shouted))).toMatchObject({ imported: 3, withoutPassword: 0 });
});

test("a file that cannot be read says why, and imports nothing", async () => {
  const { runPath, users } = await startImporter();
  const faults = [
    [Buffer.from(PLAIN, "latin1"), /not valid UTF-8 at line 2.*--encoding/],
    ["a,b\n1,2\n", /header with an email or username/],
    ['email,name\na@example.com,"open\nb@example.com,B\n', /not valid CSV/],
    ['[{"email": "a@example.com"}, {"ema', /not valid JSON after user 1/],
    ['{\n"people": []}', /holds no users/],
    [
      "id,email,disabled,ID,Disabled\n1,a@example.com,true,7,false\n",
      /more than one column named ID, Disabled/,
    ],
    ['// Ours\n{"email": "a@example.com"}', /text above its JSON/],
    ["PK\x03\x04", /workbook/],
  ];
  for (const [content, reason] of faults)
    await expect(runPath(file(content))).rejects.toThrow(reason);
  await expect(runPath(scratchFolder())).rejects.toThrow(/a pipe or a folder/);
  await expect(runPath("missing.csv")).rejects.toThrow(/Cannot read the file/);
  expect(await users()).toEqual([]);
});

test("bad rows are reported by number, and the rest imported, as a dry run foretells", async () => {
  const { app, users } = await startImporter();
  await app.signUp("taken");
  const path = file(`email,username,password,disabled
ann@example.com,,${BCRYPT},
nohash@example.com,,,
plain@example.com,,hunter2,
,,${BCRYPT},
ANN@example.com,,${BCRYPT},
,Taken,,
slow@example.com,,${BCRYPT.replace("$04$", "$20$")},
slow2@example.com,,pbkdf2_sha256$999999999$salt$${"A".repeat(43)}=,
slow3@example.com,,"$argon2id$v=19$m=4194304,t=1,p=1$c2FsdHNhbHQ$${"A".repeat(43)}",
empty@example.com,,pbkdf2_sha256$1$salt$${"=".repeat(24)},
commas@example.com,,$argon2id$v=19$m=64,t=2,p=1$c2FsdHNhbHQ$AAAA,
unsure@example.com,,,maybe
not an address,,,
`);
  const dry = await runCli(["users", "import", path, "--dry-run"], app.env);
  expect(await users()).toHaveLength(1);
  const real = await runCli(["users", "import", path], app.env);
  expect(dry).toEqual({ ...real, stdout: real.stdout.replace("Imported", "Would import") });

  expect(real).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^Imported 2 accounts.*Refused: 11/),
  });
  const reasons = [
    "column password: .*not a bcrypt",
    "no email or username",
    "duplicate",
    "duplicate",
    "stall",
    "stall",
    "stall",
    "not a bcrypt",
    "6 values for 4",
    "column disabled: .*true or false",
    "email is not valid",
  ];
  expect(real.stderr.trim().split("\n")).toEqual(
    reasons.map((reason, index) => expect.stringMatching(`^row ${index + 4}: .*${reason}`)),
  );
  expect(real.stderr).not.toContain("hunter2");
  expect((await app.login("nohash@example.com", "anything")).code).toBe("invalid_credentials");
});

test("an imported username is taken for good, and each account is audited", async () => {
  const { app, runPath } = await startImporter();
  await runPath(file("username\nann"));
  expect(await app.db.selectFrom("audit_log").selectAll().execute()).toMatchObject([
    { event: "user_created", username: "ann", detail: "imported" },
  ]);
  await app.db.deleteFrom("users").execute();
  await expect(app.signUp("Ann")).rejects.toThrow(/409/);
});

test("a short row is refused, a repeated header passed over, and a last line with no break read", async () => {
  const { runPath } = await startImporter();
  expect(await runPath(file("username,disabled\nann\nusername,disabled\nbob,\n"))).toMatchObject({
    imported: 1,
    problems: ["2: it has 1 values for 2 columns"],
  });
  expect((await runPath(file('{"username":"cy"}\n{"username":"di"}'))).imported).toBe(2);
  await expect(runPath(file(`{"username":"eve"}\n${"x".repeat(1_100_000)}`))).rejects.toThrow(
    /Line 2 is too long/,
  );
});

test("a dry run where there is no database makes none", async () => {
  const DATA_DIR = scratchFolder();
  const { stdout } = await runCli(["users", "import", fixture("plain.csv"), "--dry-run"], {
    DATA_DIR,
  });
  expect([stdout, readdirSync(DATA_DIR)]).toEqual([
    expect.stringMatching(/^Would import 3 accounts.\n/),
    [],
  ]);
});

test("two runs of one file at once import each person once", async () => {
  const { runPath, users } = await startImporter();
  const [one, two] = await Promise.all([
    runPath(fixture("plain.csv")),
    runPath(fixture("plain.csv")),
  ]);
  expect([one.imported + two.imported, (await users()).length]).toEqual([3, 3]);
});

test("a run that is killed beside the server can be run again", async () => {
  const { app, runPath, users } = await startImporter();
  const path = file(
    `email,password_hash\n${Array.from({ length: 8000 }, (_, n) => `u${n}@example.com,${BCRYPT}\n`).join("")}`,
  );
  const { child, exited } = spawnCli(["users", "import", path], app.env);
  const signIn = async () =>
    (await app.db.selectFrom("users").select("id").executeTakeFirst()) &&
    (await app.login("u0@example.com", passwordOf("ann"))).status;
  await expect.poll(signIn, { timeout: 20_000, interval: 10 }).toBe(200);
  child.kill("SIGKILL");
  await exited;

  const { imported, unchanged, problems } = await runPath(path);
  expect([imported + unchanged, problems, (await users()).length]).toEqual([8000, [], 8000]);
});

test("a row's number counts the lines of the values above it", async () => {
  const { run } = await startImporter();
  const { problems } = await run('Users\n\nusername,note\nann,"two\nlines"\n\nno good,\n');
  expect(problems).toEqual([expect.stringMatching(/^7: column username/)]);
});

test("one plain date shows the order of its column's others", async () => {
  const { run, users } = await startImporter();
  const { notes } = await run(`username,created_at,last_login
ann,02/05/2024,02/05/2024
bob,25/04/2024 10:00,25/04/2024
cy,,04/25/2024`);
  expect((await users())[0]).toMatchObject({
    created_at: new Date("2024-05-02"),
    last_sign_in_at: null,
  });
  expect(notes).toContainEqual(expect.stringMatching(/^Dropped last_login: its day could be/));
});

test("a key that a JSON object has twice refuses its row", async () => {
  const { run } = await startImporter();
  const twice = '{"username":"ann","disabled":true,"team":{"id":"{"},"dis\\u0061bled":false}';
  const fine = (name) => `{"id":1,"username":"${name}","team":{"id":2}}`;
  for (const content of [`${twice}\n${fine("bob")}`, `[${twice},${fine("cy")}]`])
    expect(await run(content)).toMatchObject({
      imported: 1,
      problems: ["1: it has the column disabled twice"],
    });
});

test("the command stops at a column that it cannot place, and its advice settles that", async () => {
  const { app, users } = await startImporter();
  const path = file(`login,role,pwd,Account Frozen,blocked,colour,note,created_at
ann,admin,${BCRYPT},yes,,red,,01/02/2024
bob,editor,md5:0123,no,,\x1b[2J,,2024-02-01
`);
  const command = (...more) =>
    runCli(["users", "import", path, "--map", "username=login", ...more], app.env);
  const stopped = await command();
  expect([stopped.status, await users()]).toEqual([1, []]);
  expect(
    stopped.stderr,
  ).toBe(`error: Nothing was imported. Say what these columns mean: pwd, Account Frozen.
  pwd may hold a password hash (row 2). Keep it with --map password_hash=pwd, or drop it with --ignore pwd.
  Account Frozen may hold a ban (row 2). Keep it with --map 'disabled=Account Frozen', or drop it with --ignore 'Account Frozen'.
Columns used: login as username, created_at.
Columns ignored: role (2 values dropped), colour (2 values dropped).
Columns with no values: blocked, note.
Roles from another system are left out. To keep them, add --map roles=role.
`);

  const maps = ["password_hash=pwd", "disabled=Account Frozen", "roles=role"];
  const done = await command(...maps.flatMap((each) => ["--map", each]), "--unknown-hash", "reset");
  expect(done).toEqual({
    status: 0,
    stderr: "",
    stdout: `Imported 2 accounts. With no password until it is reset: 1.
Columns used: login as username, role as roles, pwd as password_hash, Account Frozen as disabled, created_at.
Columns ignored: colour (2 values dropped).
Columns with no values: blocked, note.
Dropped created_at: its day could be its month; write the year first (row 2).
Dropped pwd: it is not a bcrypt, argon2, PBKDF2, scrypt or other known hash (row 3).
No password and no email address, so they need \`gatehouse users set-password\` (row 3).
`,
  });
  expect(await users()).toMatchObject([
    { username: "ann", roles: ["admin", "user"], disabled: true },
    { username: "bob", disabled: false, password_hash: null, created_at: new Date("2024-02-01") },
  ]);
});
