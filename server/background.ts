import { expireRegistrations } from "./auth/accounts/expiry.ts";
import type { Services } from "./auth/call.ts";
import { SEALED_KEYS } from "./auth/keys/schedule.ts";
import { Dispatcher } from "./auth/outbox/dispatcher.ts";
import { SEALED_DELIVERIES } from "./auth/outbox/outbox.ts";
import { mailCouriers } from "./auth/recovery/couriers.ts";
import { finishSecretChange, type SealedColumn } from "./auth/secrets/reseal.ts";
import { SEALED_SALTS } from "./auth/sessions/refresh-token.ts";
import { sweep } from "./auth/sweep.ts";
import { SEALED_TOTP } from "./auth/totp/store.ts";
import { sweepMailFolder } from "./mail/folder.ts";
import { createMailer } from "./mail/mailer.ts";
import { MINUTE, SECOND } from "./runtime/clock.ts";
import type { Logger } from "./runtime/logger.ts";
import { repeat } from "./runtime/repeat.ts";

const OUTBOX_PAUSE_MS = 250;

export const SEALED: SealedColumn[] = [SEALED_KEYS, SEALED_TOTP, SEALED_DELIVERIES, SEALED_SALTS];

/** Starts the work that no request waits for, and returns what stops it. Every node runs all of it. */
export function startBackgroundWork(services: Services): () => Promise<void> {
  const { config, log, keys } = services;
  const couriers = mailCouriers(services, createMailer(config, log));
  const outbox = new Dispatcher(services, couriers, complaint(log, "work through the outbox"));
  const jobs: [name: string, pauseMs: number, work: (signal: AbortSignal) => Promise<void>][] = [
    ["rotate keys", MINUTE, () => keys.maintain()],
    ["sweep", MINUTE, (signal) => sweep(services, signal)],
    ["sweep the mail folder", MINUTE, () => sweepMailFolder(config, services.clock)],
    ["expire registrations", MINUTE, (signal) => expireRegistrations(services, signal)],
    ["encrypt anew", 5 * SECOND, (signal) => finishSecretChange(services, SEALED, signal)],
    ["read the outbox", OUTBOX_PAUSE_MS, (signal) => outbox.poll(signal)],
  ];

  const running = jobs.map(([name, pauseMs, work]) => repeat(pauseMs, work, complaint(log, name)));
  return async () => {
    await Promise.all(running.map(({ stop }) => stop()));
    await outbox.settled();
  };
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
