/** Every fixed bound on input. Lengths are in characters. */
export const LIMITS = {
  bodyBytes: 1024 * 1024,
  signInBodyBytes: 16 * 1024,
  jsonDepth: 32,
  tokenBytes: 8 * 1024,
  /** What TOKEN_CLAIMS and a hook may add, so that a token still fits in a cookie. */
  extraClaimsBytes: 1536,
  batchSize: 20,

  defaultPageSize: 20,
  pageSize: 100,
  offset: 1_000_000_000,
  search: 255,

  username: 64,
  email: 254,
  password: 1024,
  returnUrl: 2000,
  role: 32,
  rolesPerUser: 20,
  /** Of `metadata`, and of `profile`. */
  jsonObjectBytes: 8 * 1024,

  name: 255,
  description: 1000,
} as const;

/** No access token lives longer, which is what lets a revocation be forgotten. */
export const MAX_TOKEN_SECONDS = 3600;
