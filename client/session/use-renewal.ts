import {
  type UseMutationOptions,
  type UseMutationResult,
  useMutation,
  useQueryClient,
} from "@tanstack/react-query";

/** Runs a call of the client package that replaces the session, and refetches as tRPC's do. */
export function useRenewal<Input, Output>(
  renew: (input: Input) => Promise<Output>,
  options: Pick<UseMutationOptions<Output, Error, Input>, "onSuccess"> = {},
): UseMutationResult<Output, Error, Input> {
  const queryClient = useQueryClient();
  return useMutation({
    mutationFn: renew,
    async onSuccess(...outcome) {
      await options.onSuccess?.(...outcome);
      await queryClient.invalidateQueries();
    },
  });
}
