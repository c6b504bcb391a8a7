import { feed, interleave, load } from "../support/load.js";
import { startGatehouse } from "../support/processes.js";
import { goal, goals, ratios, spread, table } from "../support/report.js";
import { range, seed } from "../support/seed.js";

const FORWARDED = {
  "x-forwarded-proto": "https",
  "x-forwarded-host": "wiki.example",
  "x-forwarded-uri": "/page",
  "x-forwarded-method": "GET",
};

export default async function forwardAuth() {
  const settings = { PROXY_APPS: "https://wiki.example", REGISTRATION: "closed" };
  const users = 1000;
  const { env, grants } = await seed({
    users,
    revocations: 100_000,
    grantsFor: range(users),
    settings,
  });
  const { url } = await startGatehouse(env);
  const cookies = [];
  for (const grant of grants) cookies.push({ cookie: await appCookie(url, grant) });
  const bearers = grants.map(({ token }) => ({ authorization: `Bearer ${token}` }));

  // Each is sent a proxy's headers, as it would be in use.
  const cases = {
    "/protected, token": ["/protected", bearers],
    "/forward-auth, cookie": ["/forward-auth", cookies],
    "/forward-auth/user, cookie": ["/forward-auth/user", cookies],
    "/forward-auth, token": ["/forward-auth", bearers],
  };
  const measures = {};
  for (const [name, [path, credentials]] of Object.entries(cases)) {
    if ((await fetch(url + path, { headers: FORWARDED })).ok)
      throw new Error(`${name} lets a stranger in.`);
    const lines = credentials.map((credential) =>
      Object.entries({ ...FORWARDED, ...credential })
        .map((header) => header.join(": "))
        .join("\t"),
    );
    const source = feed(lines, { headers: true });
    measures[name] = async (isWarmUp) =>
      (await load(url + path, source, { seconds: isWarmUp ? 5 : 2 })).rate;
  }
  const samples = await interleave(11, measures);

  const [[, plain], ...checks] = Object.entries(samples);
  table(
    ["Check", "Requests a second"],
    Object.entries(samples).map(([name, values]) => [name, spread(values)]),
  );
  goals(
    checks.map(([name, values]) =>
      goal(`${name} ÷ /protected`, ratios(values, plain), { least: 0.8 }),
    ),
  );
}

/** Takes a signed-in browser through the hand-over. */
async function appCookie(url, { refresh_token }) {
  const get = async (path, headers) =>
    (await fetch(url + path, { headers, redirect: "manual" })).headers;
  const cookieIn = (headers) => headers.get("set-cookie").split(";")[0];
  const nextIn = (headers) => headers.get("location").replace(/^\w+:\/\/[^/]+/, "");

  const begun = await get("/forward-auth", { ...FORWARDED, accept: "text/html" });
  const vouched = await get(nextIn(begun), { cookie: `gatehouse_refresh=${refresh_token}` });
  const callback = { ...FORWARDED, "x-forwarded-uri": nextIn(vouched), cookie: cookieIn(begun) };
  return cookieIn(await get("/forward-auth", callback));
}
