import { useSession } from "./provider.tsx";

/** Whether the operator lets people sign in with a password. */
export function usePasswordsAreOn(): boolean {
  return useSession().site.sign_in_methods.includes("password");
}
