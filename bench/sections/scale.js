import { statSync } from "node:fs";
import { join } from "node:path";
import { interleave } from "../support/load.js";
import { startGatehouse } from "../support/processes.js";
import { sized } from "../support/quick.js";
import { figure, median, spread, table } from "../support/report.js";
import { call, isAccepted, refresh, timesOf } from "../support/requests.js";
import { PASSWORD, range, seed, TASKS_EACH } from "../support/seed.js";

const SAMPLED_USERS = sized(1000);

/** Each kind of request, as a function that sends the next one. */
async function requestsAt(users) {
  const stride = users / TASKS_EACH / SAMPLED_USERS;
  const { env, grants, indexSeconds } = await seed({
    users,
    tasks: users,
    auditEntries: users * 3,
    grantsFor: range(SAMPLED_USERS, (n) => 1 + (n - 1) * stride),
  });
  const megabytes = statSync(join(env.DATA_DIR, "gatehouse.db")).size / 1e6;
  const { url } = await startGatehouse(env);
  let turn = 0;
  const someone = () => grants[turn++ % grants.length];
  const anyName = () => `user${Math.ceil(((1 + Math.random()) * users) / 2)}`;

  const [admin] = grants;
  async function rows(path, { token } = admin) {
    const { data } = await call(url, path, { token });
    if (data.length === 0) throw new Error(`${path} found nothing.`);
  }

  const requests = {
    "Sign-in": () =>
      call(url, "/auth/login", { body: { username: anyName(), password: PASSWORD } }),
    Refresh: () => refresh(url, someone()),
    "A user's first page of tasks": () => rows("/tasks", someone()),
    "An admin's first page of users": () => rows("/users"),
    "The last page": () => rows(`/users?offset=${users - 20}`),
    "The middle page": () => rows(`/users?offset=${users / 2}`),
    "A search for a username": () => rows(`/users?search=${anyName()}`),
    "A search for an email address": () => rows(`/users?search=${anyName().slice(4)}@example.com`),
    "A search that every user matches": () => rows("/users?search=example"),
    "A search of the audit log": () => rows(`/audit?search=${anyName()}`),
    async "The console's overview"() {
      const overview = await call(url, "/admin/overview", { token: admin.token });
      if (overview.users !== users || overview.days.some((day) => day.sign_ins === 0))
        throw new Error("The overview has miscounted.");
    },
  };
  async function check() {
    if (!(await isAccepted(url, admin.token))) throw new Error("A good token was refused.");
  }
  return { requests, check, megabytes, indexSeconds };
}

const typicalMs = async (request) => median(await timesOf(request, 200));

/** The slowest of the checks that are sent, a millisecond apart, while those requests go on. */
async function longestWaitMs(request, check) {
  const both = [timesOf(check, 300, { pauseMs: 1 }), timesOf(request, 300)];
  return Math.max(...(await Promise.all(both))[0]);
}

export default async function scale() {
  const [smaller, larger] = [await requestsAt(sized(100_000)), await requestsAt(sized(1_000_000))];
  const rows = [];
  for (const [name, request] of Object.entries(larger.requests)) {
    const samples = await interleave(5, {
      small: () => typicalMs(smaller.requests[name]),
      large: () => typicalMs(request),
      wait: () => longestWaitMs(request, larger.check),
    });
    rows.push([name, ...Object.values(samples).map(spread)]);
  }
  table(
    ["Request", "At 100,000 users, ms", "At 1,000,000, ms", "Slowest `/protected` meanwhile, ms"],
    rows,
  );
  table(
    ["Database", "At 100,000 users", "At 1,000,000"],
    [
      ["Size, MB", figure(smaller.megabytes), figure(larger.megabytes)],
      [
        "Work to build the search index, seconds",
        figure(smaller.indexSeconds),
        figure(larger.indexSeconds),
      ],
    ],
  );
}
