import { decodeProtectedHeader } from "jose";
import { feed, interleave, rateOf } from "../support/load.js";
import { startGatehouse, startPeer } from "../support/processes.js";
import { comparison, table } from "../support/report.js";
import { call } from "../support/requests.js";
import { seed } from "../support/seed.js";

const FORM = "application/x-www-form-urlencoded";

export default async function oauth() {
  const { env, grants } = await seed({ users: 1000, grantsFor: [1] });
  const gatehouse = await startGatehouse(env);
  const { client_secret } = await call(gatehouse.url, "/oauth-clients", {
    token: grants[0].token,
    body: { client_name: "Bench", client_id: "bench", grant_types: ["client_credentials"] },
  });
  const peer = await startPeer("oidc-provider", { SECRET: client_secret });
  const body = `grant_type=client_credentials&client_id=bench&client_secret=${client_secret}`;

  async function measure(server) {
    const url = `${server.url}/oauth/token`;
    const post = (body) => fetch(url, { method: "POST", headers: { "content-type": FORM }, body });
    if ((await post(`${body}x`)).ok) throw new Error(`${url} accepts a wrong secret.`);
    const { access_token } = await (await post(body)).json();
    if (decodeProtectedHeader(access_token).alg !== "RS256")
      throw new Error(`${url} does not sign with RS256.`);
    return rateOf(url, feed([body], { bodyType: FORM }));
  }
  const { ours, theirs } = await interleave(11, {
    ours: await measure(gatehouse),
    theirs: await measure(peer),
  });
  table(
    ["Grant", "Tokens a second", "Compared with", "Its tokens a second", "Ratio"],
    [comparison("Client credentials, RS256", ours, "`oidc-provider`", theirs)],
  );
}
