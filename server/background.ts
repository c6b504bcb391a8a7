import type { Services } from "./auth/call.ts";
import { handleMailRequests } from "./auth/recovery/mail-requests.ts";
import { sendDueMail } from "./auth/recovery/outbox.ts";
import { sweep } from "./auth/sweep.ts";
import { sweepMailFolder } from "./mail/folder.ts";
import { createMailer } from "./mail/mailer.ts";
import { MINUTE } from "./runtime/clock.ts";
import { repeat } from "./runtime/repeat.ts";

const MAIL_PAUSE_MS = 250;

/** Starts the work that no request waits for, and returns what stops it. Every node runs all of it. */
export function startBackgroundWork(services: Services): () => Promise<void> {
  const { config, log, keys } = services;
  const mailer = createMailer(config, log);
  const jobs: [name: string, pauseMs: number, work: (signal: AbortSignal) => Promise<void>][] = [
    ["rotate keys", MINUTE, () => keys.maintain()],
    ["sweep", MINUTE, (signal) => sweep(services, signal)],
    ["sweep the mail folder", MINUTE, () => sweepMailFolder(config, services.clock)],
    ["prepare mail", MAIL_PAUSE_MS, (signal) => handleMailRequests(services, signal)],
    ["send mail", MAIL_PAUSE_MS, (signal) => sendDueMail(services, mailer, signal)],
  ];

  const running = jobs.map(([name, pauseMs, work]) => {
    // Once a minute at most, or an outage would fill the log.
    let quietUntil = 0;
    return repeat(pauseMs, work, (err) => {
      if (performance.now() < quietUntil) return;
      quietUntil = performance.now() + MINUTE;
      log.error({ err }, `Cannot ${name}`);
    });
  });
  return async () => void (await Promise.all(running.map(({ stop }) => stop())));
}
