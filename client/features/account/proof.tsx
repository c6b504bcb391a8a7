import type { PasswordInputProps } from "@mantine/core";
import { createContext, type ReactNode, use } from "react";
import { useConfirmed } from "../../gate/confirmation.tsx";
import { PasswordField } from "../../ui/password-field.tsx";

// A guarded form asks for the account's password. Where there is none, a confirmation stands in.

export const HasPasswordContext = createContext(true);

type Proof = { password: string } | { confirmation: string };

/** Turns a request that needs proof into the `onSubmit` of a form that has a `ProofField`. */
type Proven = <Values extends { password: string }>(
  request: (input: Omit<Values, "password"> & Proof) => Promise<unknown>,
) => (values: Values) => Promise<unknown>;

export function useProven(): Proven {
  const hasPassword = use(HasPasswordContext);
  const confirmed = useConfirmed();
  return (request) =>
    ({ password, ...values }) =>
      hasPassword
        ? request({ ...values, password })
        : confirmed((confirmation) => request({ ...values, confirmation }));
}

export function ProofField(props: PasswordInputProps): ReactNode {
  return use(HasPasswordContext) && <PasswordField {...props} />;
}
