import { email, expecting, linkToken, mode, returnUrl, text, z } from "../../index.ts";

export const LINK_PAGE = "/sign-in-link";

export const codeRequest = z.object({ email, return: returnUrl });
export type CodeRequest = z.output<typeof codeRequest>;

const code = z.union([text(100).trim(), z.int().transform(String)], expecting("text"));

const REQUIRED = "This is required.";

/** The address and the code, or else the link's token. */
export const codeSignIn = z
  .object({ email: email.optional(), code: code.optional(), token: linkToken.optional(), mode })
  .refine((input) => input.token || input.email, { path: ["email"], error: REQUIRED })
  .refine((input) => input.token || input.code, { path: ["code"], error: REQUIRED })
  .refine((input) => !input.token || !(input.email || input.code), {
    path: ["token"],
    error: "Give either this, or email and code.",
  });
export type CodeSignIn = z.output<typeof codeSignIn>;

export const byLink = z.object({ token: linkToken });

export const linkFacts = z.object({ email: z.string() });
