import { type CreateTRPCReact, createTRPCReact } from "@trpc/react-query";
import type { AnyTRPCRouter, AppRouter, WithModule } from "./router-types.ts";

export const trpc: CreateTRPCReact<AppRouter, unknown> = createTRPCReact<AppRouter>({
  overrides: {
    useMutation: {
      // Any change refetches what is on screen, so no page has to list what its changes affect.
      async onSuccess({ originalFn, queryClient }) {
        await originalFn();
        // Lets a drawer that has just closed unmount, or it would ask for the row that it deleted.
        await new Promise((resolve) => setTimeout(resolve));
        await queryClient.invalidateQueries();
      },
    },
  },
});

/** `trpc`, with the types of an app's own API: `trpcFor<AppRouter<typeof modules>>()`. */
export function trpcFor<Router extends AnyTRPCRouter>(): CreateTRPCReact<Router, unknown> {
  return trpc as unknown as CreateTRPCReact<Router, unknown>;
}

export type ModuleTrpc<Name extends string, Router extends AnyTRPCRouter> = CreateTRPCReact<
  WithModule<Name, Router>,
  unknown
>;

/** `trpc`, with the types of one module's router as well. */
export function trpcForModule<Name extends string, Router extends AnyTRPCRouter>(): ModuleTrpc<
  Name,
  Router
> {
  return trpc as unknown as ModuleTrpc<Name, Router>;
}
