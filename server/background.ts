import { expireRegistrations } from "./auth/accounts/expiry.ts";
import { indexUsers } from "./auth/accounts/search.ts";
import type { Services } from "./auth/call.ts";
import { eventCourier, subscribe } from "./auth/events.ts";
import { SEALED_KEYS } from "./auth/keys/schedule.ts";
import { Dispatcher } from "./auth/outbox/dispatcher.ts";
import { type Courier, SEALED_DELIVERIES } from "./auth/outbox/outbox.ts";
import { tallyActivity } from "./auth/overview/activity.ts";
import { mailCouriers } from "./auth/recovery/couriers.ts";
import { finishSecretChange, type SealedColumn } from "./auth/secrets/reseal.ts";
import { SEALED_SALTS } from "./auth/sessions/refresh-token.ts";
import { sweep } from "./auth/sweep.ts";
import { SEALED_TOTP } from "./auth/totp/store.ts";
import { sweepMailFolder } from "./mail/folder.ts";
import { createMailer } from "./mail/mailer.ts";
import type { Job, ModuleSet, NamedModule } from "./module.ts";
import { HOUR, MINUTE, SECOND } from "./runtime/clock.ts";
import type { Logger } from "./runtime/logger.ts";
import { repeat } from "./runtime/repeat.ts";

const OUTBOX_PAUSE_MS = 250;

export const SEALED: SealedColumn[] = [SEALED_KEYS, SEALED_TOTP, SEALED_DELIVERIES, SEALED_SALTS];

// biome-ignore format: a table
const CORE_JOBS: Job[] = [
  { name: "rotate keys", pauseMs: MINUTE, run: ({ keys }) => keys.maintain() },
  { name: "total the day's activity", pauseMs: MINUTE, run: tallyActivity },
  { name: "sweep", pauseMs: MINUTE, run: sweep },
  { name: "sweep the mail folder", pauseMs: MINUTE, run: ({ config, clock }) => sweepMailFolder(config, clock) },
  { name: "expire registrations", pauseMs: MINUTE, run: expireRegistrations },
  { name: "index users for searching", pauseMs: MINUTE, run: indexUsers },
];

/** Starts the work that no request waits for, and returns what stops it. Every node runs all of it. */
export async function startBackgroundWork(
  services: Services,
  { enabled: modules, present }: ModuleSet,
): Promise<() => Promise<void>> {
  const { config, log } = services;
  const listeners = eventCouriers(services, modules);
  await subscribe(services, listeners);
  const couriers = [
    ...listeners,
    ...mailCouriers(services, createMailer(config, log)),
    ...modules.flatMap(([, module]) => module.couriers?.(services) ?? []),
  ];
  const sealed = [...SEALED, ...present.flatMap(([, module]) => module.sealed ?? [])];
  const outbox = new Dispatcher(services, couriers, complaint(log, "work through the outbox"));

  const jobs: Job[] = [
    ...CORE_JOBS,
    {
      name: "encrypt anew",
      pauseMs: 5 * SECOND,
      run: (_, signal) => finishSecretChange(services, sealed, signal),
    },
    { name: "renew subscriptions", pauseMs: HOUR, run: () => subscribe(services, listeners) },
    { name: "read the outbox", pauseMs: OUTBOX_PAUSE_MS, run: (_, signal) => outbox.poll(signal) },
    ...modules.flatMap(([, module]) => module.jobs ?? []),
  ];
  const running = jobs.map((job) =>
    // In an async function, so that a job that throws at once is a failure like any other.
    repeat(job.pauseMs, async (signal) => job.run(services, signal), complaint(log, job.name)),
  );
  return async () => {
    await Promise.all(running.map(({ stop }) => stop()));
    await outbox.settled();
  };
}

function eventCouriers(services: Services, modules: NamedModule[]): Courier[] {
  const { config, hooks } = services;
  const couriers = modules
    .filter(([, module]) => module.onEvent)
    .map(([name, module]) =>
      eventCourier(config, `${name}.onEvent`, (event) => module.onEvent?.(event, services)),
    );
  if (!hooks.onEvent) return couriers;
  return [...couriers, eventCourier(config, "onEvent", (event) => hooks.onEvent?.(event))];
}

/** Logs a job's failure once a minute at most, or an outage would fill the log. */
function complaint(log: Logger, job: string): (error: unknown) => void {
  let quietUntil = 0;
  return (err) => {
    if (performance.now() < quietUntil) return;
    quietUntil = performance.now() + MINUTE;
    log.error({ err }, `Cannot ${job}`);
  };
}
