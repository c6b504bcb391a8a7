import { useQuery } from "@tanstack/react-query";
import { getUntypedClient } from "@trpc/client";
import { trpc } from "../session/trpc.ts";
import type { Query } from "../ui/states.tsx";

type WaysIn = { data: { kind: string; is_usable: boolean }[] };

export function useWaysIn(): Query<WaysIn> {
  const client = getUntypedClient(trpc.useUtils().client);
  return useQuery({
    queryKey: ["ways in"],
    queryFn: () => client.query("users.mySignInMethods") as Promise<WaysIn>,
  });
}
