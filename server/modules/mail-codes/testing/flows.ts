/** The next mail of that kind, with its digits as `code`. */
export async function nextCode(mailbox, email: string, subject = /sign-in code/) {
  const mail = await mailbox.next(email, subject);
  return { ...mail, code: /^\d{8}$/m.exec(mail.text)[0] };
}

export async function askForCode({ app, mailbox }, email: string, more = {}) {
  const reply = await app.post("/api/v1/auth/code", { email, ...more });
  if (reply.status !== 202) throw new Error(`No code for ${email}: ${reply.text}`);
  return nextCode(mailbox, email);
}
