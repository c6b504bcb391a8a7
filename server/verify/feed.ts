import type { JWK } from "jose";

export interface RevocationPage {
  /** The ids of ended sessions. */
  data: number[];
  /** Where the next request goes on from. */
  cursor: string;
  has_more: boolean;
}

/** The reply of `GET /api/v1/revocations`. It has the keys too, so that one poll follows both. */
export interface Feed extends RevocationPage {
  issuer: string;
  audience: string;
  keys: JWK[];
  /** Who signs OAuth tokens. Kept apart from `keys`, which older verifiers trust for any token. */
  provider?: { issuer: string; keys: JWK[] };
}
