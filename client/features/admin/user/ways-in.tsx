import type { ReactNode } from "react";
import { nameOf } from "../../../../shared/names.ts";
import type { User } from "../../../../shared/users.ts";
import { trpc } from "../../../session/trpc.ts";
import { ConfirmButton } from "../../../ui/dialog-button.tsx";
import { Section } from "../../../ui/page.tsx";
import { Empty, Loaded } from "../../../ui/states.tsx";
import { type Way, WayList, wayName } from "../../../ui/way-list.tsx";

export function WaysIn({ user }: { user: User }): ReactNode {
  const { id } = user;
  const ways = trpc.users.signInMethods.useQuery({ id });
  const remove = trpc.users.removeSignInMethod.useMutation();

  const action = (way: Way): ReactNode =>
    way.is_removable && (
      <ConfirmButton
        label="Remove"
        aria-label={`Remove ${wayName(way)}`}
        title={`Remove ${wayName(way)}?`}
        size="xs"
        flex="none"
        onConfirm={() => remove.mutateAsync({ id, kind: way.kind, method_id: way.id })}
      >
        {nameOf(user)} will be signed out everywhere, and can no longer sign in this way.
      </ConfirmButton>
    );

  return (
    <Section title="Ways to sign in">
      <Loaded query={ways}>
        {({ data }) =>
          data.length > 0 ? (
            <WayList ways={data} action={action} />
          ) : (
            <Empty>This account has none.</Empty>
          )
        }
      </Loaded>
    </Section>
  );
}
