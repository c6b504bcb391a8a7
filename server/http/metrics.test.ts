import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";

test("/metrics exists only with a token, and needs it", async () => {
  expect((await (await startApp()).get("/metrics")).status).toBe(404);
  const app = await startApp({ METRICS_TOKEN: "scraper" });
  const ann = await app.signUp("ann");
  expect([(await app.get("/metrics")).status, (await ann.get("/metrics")).status]).toEqual([
    401, 401,
  ]);
});

test("it counts requests by route, sign-ins by outcome, and cache hits", async () => {
  const app = await startApp({ METRICS_TOKEN: "scraper" });
  await app.signUp("ann");
  await app.login("ann", "wrong");
  const ann = await app.signIn("ann");
  for (const path of [
    "/protected",
    "/protected",
    "/trpc/protected",
    "/api/v1/users/7",
    "/trpc/made-up",
    "/made-up",
  ])
    await ann.get(path);

  const { text } = await app.as("scraper").get("/metrics");
  expect(text.split("\n")).toEqual(
    expect.arrayContaining([
      'gatehouse_http_requests_total{method="GET",route="/protected",status="200"} 2',
      'gatehouse_http_requests_total{method="GET",route="/trpc/protected",status="200"} 1',
      'gatehouse_http_request_duration_seconds_count{method="GET",route="/api/v1/users/:id"} 1',
      'gatehouse_sign_ins_total{outcome="success"} 1',
      'gatehouse_sign_ins_total{outcome="invalid_credentials"} 1',
      'gatehouse_token_cache_total{outcome="hit"} 3',
      'gatehouse_token_cache_total{outcome="miss"} 1',
      "gatehouse_hashing_queue 0",
      expect.stringMatching(/^gatehouse_revocations_age_seconds \d/),
    ]),
  );
  expect(text).not.toContain("made-up");
});
