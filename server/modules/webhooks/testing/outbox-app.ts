import { expect } from "vitest";
import { createUser } from "../../../auth/accounts/create.ts";
import { Dispatcher } from "../../../auth/outbox/dispatcher.ts";
import { startApp } from "../../../testing/app.ts";
import { webhookCourier } from "../courier.ts";

/** An app whose outbox moves only when the test says so. */
export async function startOutboxApp(options = {}) {
  const app = await startApp({}, options);
  await app.stopBackgroundWork();
  const { services } = app;
  const outbox = new Dispatcher(services, [webhookCourier(services)], expect.unreachable);
  async function drain() {
    await outbox.poll();
    await outbox.settled();
  }
  return {
    app,
    root: await app.signUpAdmin(),
    drain,
    addUser: (username) => createUser(services, { username, service: true }),
    waiting: () => app.db.selectFrom("outbox").selectAll().execute(),
  };
}
