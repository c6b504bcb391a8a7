import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { startApp } from "../server/testing/app.ts";
import { keyPair } from "../server/testing/key-pair.ts";
import { GENERATED_KEYS, SECRET } from "../server/testing/settings.ts";
import { createVerifier } from "../server/verify/index.ts";

// Debian's python3-jwt installs for the system's own Python, which may not be first on the PATH.
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const python = async (args, env = {}) =>
  (await promisify(execFile)(PYTHON, args, { env })).stdout.trim();

test.each(["generated", "RS256", "ES256", "EdDSA"])(
  "PyJWT verifies a token of a %s key from the JWKS alone",
  async (kind) => {
    const app = await startApp(
      kind === "generated" ? GENERATED_KEYS : { JWT_PRIVATE_KEY: keyPair(kind).privatePem },
    );
    const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
    const verify = (token) =>
      python(["docs/examples/verify.py", token], {
        GATEHOUSE_URL: app.url,
        JWT_ISSUER: app.env.PUBLIC_URL,
      });

    expect(await verify(ann.token)).toBe("ann");
    const spliced = ann.token.replace(/[^.]+$/, bob.token.split(".")[2]);
    await expect(verify(spliced)).rejects.toThrow(/InvalidSignatureError/);
  },
);

const SIGN = `
import jwt, os, time
claims = {"iss": "py", "aud": "api", "sub": "zoë", "roles": ["Admin"], "exp": time.time() + 60}
print(jwt.encode(claims, os.environ["KEY"], os.environ["ALG"]))`;

test.each(["RS256", "ES256", "EdDSA", "HS256"])(
  "the library verifies PyJWT's %s tokens",
  async (ALG) => {
    const pair = ALG === "HS256" ? undefined : keyPair(ALG);
    const token = await python(["-X", "utf8", "-c", SIGN], {
      ALG,
      KEY: pair?.privatePem ?? SECRET,
    });
    const key = pair ? { publicKey: pair.publicPem } : { secret: SECRET };
    const verifier = await createVerifier({ ...key, issuer: "py", audience: "api" });
    expect(await verifier.verify(token)).toMatchObject({ sub: "zoë", roles: ["admin"] });
  },
);
