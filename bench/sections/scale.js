import { statSync } from "node:fs";
import { join } from "node:path";
import { interleave } from "../support/load.js";
import { startGatehouse } from "../support/processes.js";
import { figure, goal, goals, median, ratios, spread, table } from "../support/report.js";
import { PASSWORD, range, seed, TASKS_EACH } from "../support/seed.js";

const SAMPLED_USERS = 1000;

/** Each kind of request, as a function that sends the next one. */
async function requestsAt(users) {
  const stride = users / TASKS_EACH / SAMPLED_USERS;
  const { env, grants } = await seed({
    users,
    auditEntries: users * 3,
    grantsFor: range(SAMPLED_USERS, (n) => 1 + (n - 1) * stride),
  });
  const megabytes = statSync(join(env.DATA_DIR, "gatehouse.db")).size / 1e6;
  const { url } = await startGatehouse(env);
  let turn = 0;
  const someone = () => grants[turn++ % grants.length];

  async function send(path, { token }, body) {
    const headers = body
      ? { "content-type": "application/json" }
      : { authorization: `Bearer ${token}` };
    const reply = await fetch(`${url}/api/v1${path}`, {
      method: body ? "POST" : "GET",
      headers,
      body: JSON.stringify(body),
    });
    if (reply.status !== 200) throw new Error(`${path} answered ${reply.status}.`);
    return reply.json();
  }
  async function rows(path, grant) {
    if ((await send(path, grant)).data.length === 0) throw new Error(`${path} found nothing.`);
  }

  const [admin] = grants;
  const requests = {
    "Sign-in": () =>
      send(
        "/auth/login",
        {},
        { username: `user${Math.ceil(Math.random() * users)}`, password: PASSWORD },
      ),
    async Refresh() {
      const grant = someone();
      Object.assign(grant, await send("/auth/refresh", {}, { refresh_token: grant.refresh_token }));
    },
    "A user's first page of tasks": () => rows("/tasks", someone()),
    "A search of one's tasks": () => rows("/tasks?search=task", someone()),
    "An admin's first page of users": () => rows("/users", admin),
    "An admin's last page of users": () => rows(`/users?offset=${users - 20}`, admin),
    "An admin's search of users": () => rows("/users?search=user54321", admin),
    async "An admin's overview"() {
      const overview = await send("/admin/overview", admin);
      if (overview.users !== users || overview.days.some((day) => day.sign_ins === 0))
        throw new Error("The overview has miscounted.");
    },
    "The roles in use": () => send("/admin/roles", admin),
  };
  return { requests, megabytes };
}

/** The median time of requests sent one at a time for half a second. */
async function typicalMs(request) {
  const times = [];
  for (const end = performance.now() + 500; performance.now() < end; ) {
    const start = performance.now();
    await request();
    times.push(performance.now() - start);
  }
  return median(times);
}

export default async function scale() {
  const [smaller, larger] = [await requestsAt(100_000), await requestsAt(1_000_000)];
  const results = [];
  for (const name of Object.keys(smaller.requests)) {
    const samples = await interleave(9, {
      small: () => typicalMs(smaller.requests[name]),
      large: () => typicalMs(larger.requests[name]),
    });
    results.push({ name, ...samples });
  }
  table(
    ["Milliseconds", "At 100,000", "At 1,000,000"],
    [
      ...results.map(({ name, small, large }) => [name, spread(small), spread(large)]),
      ["(The database, in MB)", figure(smaller.megabytes), figure(larger.megabytes)],
    ],
  );
  goals(
    results
      .slice(0, 3)
      .map(({ name, small, large }) =>
        goal(`${name}, 1,000,000 ÷ 100,000`, ratios(large, small), { most: 1.5 }),
      ),
  );
}
