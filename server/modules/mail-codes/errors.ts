import { type ErrorKind, fieldError, type GatehouseError } from "../../index.ts";

export const CODE_INVALID: ErrorKind = {
  code: "code_invalid",
  status: 401,
  message: "The code is wrong, has expired or was already used.",
};

export function wrongCode(): GatehouseError {
  return fieldError(CODE_INVALID, "code", CODE_INVALID.message);
}
