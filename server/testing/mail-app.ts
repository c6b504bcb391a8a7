import { expect, onTestFinished } from "vitest";
import { startApp } from "./app.ts";
import { openMailbox } from "./mailbox.ts";

export const ANN = "ann@example.com";

/** An app that sends its mail to a real listener. */
export async function startAppWithMail(settings = {}, options = {}) {
  const mailbox = await openMailbox();
  onTestFinished(mailbox.close);
  const app = await startApp({ SMTP_URL: mailbox.SMTP_URL, ...settings }, options);
  const auth = (route: string, body: object) => app.post(`/api/v1/auth/${route}`, body);
  const waiting = async () => (await app.db.selectFrom("outbox").select("id").execute()).length;
  return {
    app,
    mailbox,
    auth,
    async resetToken(email = ANN) {
      await auth("forgot-password", { email });
      return (await mailbox.next(email, /^Reset/)).token;
    },
    /** Waits until nothing is left to send, so that a test can say what was not sent. */
    allSent: () =>
      expect
        .poll(waiting, {
          timeout: 15_000,
        })
        .toBe(0),
  };
}
