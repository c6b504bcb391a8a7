import { type FieldMessages, fieldError, GatehouseError } from "../../shared/errors.ts";

/** The database refused a write that would break a unique index or a foreign key. */
export class ConstraintError extends GatehouseError {
  readonly kind: "unique" | "foreign_key";
  /** The index or its columns, as the database names them. */
  readonly constraint: string;

  constructor(kind: "unique" | "foreign_key", constraint = "") {
    super("conflict", kind === "unique" ? {} : { message: "A related record prevents this." });
    this.kind = kind;
    this.constraint = constraint;
  }
}

/** The database undid this transaction to let another go on. Running it again usually works. */
export class DeadlockError extends GatehouseError {
  constructor(cause: unknown) {
    super("unavailable", { cause });
  }
}

export function databaseUnavailable(cause: unknown, message?: string): GatehouseError {
  return new GatehouseError("unavailable", {
    message: message ?? "The database is unavailable. Try again shortly.",
    cause,
  });
}

export function cannotWrite(cause: unknown): GatehouseError {
  return databaseUnavailable(cause, "The database cannot be written to: it is full or read-only.");
}

/**
 * For `.catch()` on a write: blames a clash on the field whose unique index refused it.
 * That index ends in a column named `FIELD` or `FIELD_key`.
 */
export function explainClash(messages: FieldMessages): (error: unknown) => never {
  return (error) => {
    if (error instanceof ConstraintError && error.kind === "unique") {
      for (const [field, message] of Object.entries(messages)) {
        if (new RegExp(`(\\.|__)${field}(_key)?$`).test(error.constraint)) {
          throw fieldError("conflict", field, message);
        }
      }
    }
    throw error;
  };
}
