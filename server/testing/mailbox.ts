import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";

/** A real SMTP listener on loopback, which wants a login. `options` are smtp-server's. The caller closes it. */
export async function openMailbox(options = {}) {
  const received = [];
  const unread = [];
  const state = { refuseWith: undefined, refusals: 0 };
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      done(password === "p@ss" ? null : new Error("No"), { user: username }),
    onRcptTo(_address, _session, done) {
      if (!state.refuseWith) return done();
      state.refusals++;
      done(Object.assign(new Error("Refused"), { responseCode: state.refuseWith }));
    },
    async onData(stream, { envelope, hostNameAppearsAs, secure }, done) {
      const { subject, text, html, from } = await PostalMime.parse(await buffer(stream));
      const link = /\S+#token=(\S+)/.exec(text);
      const mail = {
        to: envelope.rcptTo.map(({ address }) => address).join(),
        from,
        greeting: hostNameAppearsAs,
        secure,
        subject,
        text,
        html,
        link: link?.[0],
        token: link?.[1],
      };
      received.push(mail);
      unread.push(mail);
      done();
    },
    ...options,
  }).on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");

  return Object.assign(state, {
    SMTP_URL: `smtp://user:p%40ss@127.0.0.1:${server.server.address().port}`,
    received,
    close: () => new Promise((resolve) => server.close(resolve)),
    /** Waits for an unread mail to this address whose subject matches. */
    async next(to: string, subject: RegExp) {
      for (const deadline = Date.now() + 15_000; Date.now() < deadline; ) {
        const index = unread.findIndex((mail) => mail.to === to && subject.test(mail.subject));
        if (index >= 0) return unread.splice(index, 1)[0];
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
      throw new Error(
        `No mail to ${to} about ${subject}. There are: ${received.map((mail) => `${mail.to} ${mail.subject}`)}`,
      );
    },
  });
}
