import { feed, interleave, load } from "../support/load.js";
import { startGatehouse } from "../support/processes.js";
import { goal, goals, ratios, spread, table } from "../support/report.js";
import { PASSWORD, range, seed } from "../support/seed.js";

const OWNERS = 200;

export default async function apiKeys() {
  const { env, grants } = await seed({
    users: OWNERS,
    revocations: 100_000,
    grantsFor: range(OWNERS),
    settings: { API_KEYS: "all" },
  });
  const { url } = await startGatehouse(env);
  const tokens = grants.map(({ token }) => token);
  const keys = [];
  for (const token of tokens) keys.push(await makeKey(url, token));
  // First sight reads the database, and is not what is measured here.
  for (const key of keys) await fetch(`${url}/protected`, { headers: bearer(key) });

  const measure = (lines) => {
    const source = feed(lines);
    return async (isWarmUp) =>
      (await load(`${url}/protected`, source, { seconds: isWarmUp ? 5 : 2 })).rate;
  };
  const samples = await interleave(11, {
    "Access token": measure(tokens),
    "Cached API key": measure(keys),
  });
  table(
    ["`/protected` with", "Requests a second"],
    Object.entries(samples).map(([name, values]) => [name, spread(values)]),
  );
  const [ofTokens, ofKeys] = Object.values(samples);
  goals([goal("A cached key ÷ an access token", ratios(ofKeys, ofTokens), { least: 0.8 })]);
}

const bearer = (token) => ({ authorization: `Bearer ${token}` });

async function makeKey(url, token) {
  const reply = await fetch(`${url}/api/v1/api-keys`, {
    method: "POST",
    headers: { ...bearer(token), "content-type": "application/json" },
    body: JSON.stringify({ name: "bench", password: PASSWORD }),
  });
  if (!reply.ok) throw new Error(`Cannot make a key: ${await reply.text()}`);
  return (await reply.json()).key;
}
