export const SECRET = "a secret of at least thirty-two characters";

export const TEST_SETTINGS = {
  PORT: "0",
  // Fixed, so that the issuer stays the same when a restart gets another port.
  PUBLIC_URL: "http://localhost:8080",
  // Making RSA keys would take longer than most tests do.
  JWT_SECRET: SECRET,
};

/** Back to the product's default. */
export const GENERATED_KEYS = { JWT_SECRET: "" };
