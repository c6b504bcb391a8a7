import { UNSYNCED } from "../db/rows.ts";
import { type Call, now } from "./call.ts";
import { hashToken, randomToken } from "./secrets/random-tokens.ts";

/**
 * Random tokens that carry data from one step of a flow to the next, on any node. Each works once,
 * for minutes, and only for its own purpose.
 */
export class Tickets<Data> {
  readonly #purpose: string;
  readonly #lifetimeMs: number;

  /** `purpose` has up to 32 characters. */
  constructor(purpose: string, lifetimeMs: number) {
    this.#purpose = purpose;
    this.#lifetimeMs = lifetimeMs;
  }

  /** One that names a user is void once that user is signed out everywhere. */
  async issue(call: Call, data: Data, userId?: number): Promise<string> {
    const token = randomToken();
    const token_hash = hashToken(token);
    await call.db
      .insertInto("auth_tickets")
      .values({
        token_hash,
        purpose: this.#purpose,
        user_id: userId ?? null,
        sealed: call.secrets.seal(`ticket ${token_hash}`, JSON.stringify(data)),
        expires_at: now(call, this.#lifetimeMs),
      })
      // To lose one in a power cut costs only a new start.
      .modifyEnd(UNSYNCED)
      .execute();
    return token;
  }

  /** Spends nothing. */
  async read(call: Call, token: string): Promise<Data | undefined> {
    const token_hash = hashToken(token);
    const row = await call.db
      .selectFrom("auth_tickets")
      .select("sealed")
      .where((eb) => eb.and({ token_hash, purpose: this.#purpose }))
      .where("expires_at", ">", now(call))
      .executeTakeFirst();
    return row && JSON.parse(call.secrets.open(`ticket ${token_hash}`, row.sealed));
  }

  /** Of several requests, only the one that deletes the row is given the data. */
  async spend(call: Call, token: string): Promise<Data | undefined> {
    const data = await this.read(call, token);
    if (data === undefined) return undefined;
    const deletion = call.db.deleteFrom("auth_tickets").where("token_hash", "=", hashToken(token));
    return (await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0n ? data : undefined;
  }
}

/** Stops the flows that are under way in a user's name. */
export async function voidTickets({ db }: Pick<Call, "db">, userId: number): Promise<void> {
  await db.deleteFrom("auth_tickets").where("user_id", "=", userId).execute();
}
