import { Text, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import type { ReactNode } from "react";
import { mayGrant, ORGANIZATION_LIMITS } from "../../../shared/modules/organizations/rules.ts";
import type { Invitation, Organization } from "../../../shared/modules/organizations/schemas.ts";
import {
  ConfirmButton,
  DialogButton,
  DialogForm,
  failureOf,
  formatTime,
  GatehouseError,
  Loaded,
  Section,
} from "../../index.ts";
import { RoleFields, type RoleValues, roleValues, useChosenRoles } from "./roles.tsx";
import { Row, Rows } from "./row.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

interface Props {
  organization: Organization;
}

export function Invitations({ organization }: Props): ReactNode {
  const { t } = useTexts();
  const { id, name } = organization;
  const query = trpc.organizations.invitations.list.useQuery({
    id,
    limit: ORGANIZATION_LIMITS.openInvitations,
  });
  const invite = (
    <DialogButton
      variant="filled"
      label={t("organizations.invitations.invite")}
      title={t("organizations.invitations.inviteTo", { organization: name })}
      dialog={(close) => <InviteForm organization={organization} close={close} />}
    />
  );
  return (
    <Section
      title={t("organizations.invitations.title")}
      about={t("organizations.invitations.about")}
      actions={invite}
    >
      <Loaded query={query}>
        {({ data }) =>
          data.length === 0 ? (
            <Text size="sm" c="dimmed">
              {t("organizations.invitations.none")}
            </Text>
          ) : (
            <Rows>
              {data.map((invitation) => (
                <InvitationRow
                  key={invitation.id}
                  organization={organization}
                  invitation={invitation}
                />
              ))}
            </Rows>
          )
        }
      </Loaded>
    </Section>
  );
}

function InvitationRow({
  organization,
  invitation,
}: Props & { invitation: Invitation }): ReactNode {
  const { t, language } = useTexts();
  const withdraw = trpc.organizations.invitations.delete.useMutation();
  const { id: invitation_id, email, roles, expires_at } = invitation;
  const title = t("organizations.invitations.withdrawWhose", { email });
  const when = formatTime(language, expires_at);
  return (
    <Row name={email} detail={t("organizations.invitations.expires", { when })} roles={roles}>
      {mayGrant(organization.roles, roles) && (
        <ConfirmButton
          label={t("organizations.invitations.withdraw")}
          title={title}
          aria-label={title}
          size="xs"
          onConfirm={() => withdraw.mutateAsync({ id: organization.id, invitation_id })}
        >
          {t("organizations.invitations.withdrawWhy")}
        </ConfirmButton>
      )}
    </Row>
  );
}

function InviteForm({ organization, close }: Props & { close(): void }): ReactNode {
  const { t } = useTexts();
  const invite = trpc.organizations.invitations.create.useMutation();
  const form = useForm({ initialValues: { email: "", ...roleValues(["member"]) } });
  const chosen = useChosenRoles(organization.roles);

  function reword(error: unknown): never {
    const { code, retryAfterSeconds } = failureOf(error);
    if (code !== "rate_limited") throw error;
    throw new GatehouseError(code, t("organizations.invitations.tooMany"), { retryAfterSeconds });
  }
  function submit(values: RoleValues & { email: string }): Promise<void> {
    const input = { id: organization.id, email: values.email, roles: chosen(values) };
    return invite.mutateAsync(input).then(close, reword);
  }
  return (
    <DialogForm
      form={form}
      label={t("organizations.invitations.send")}
      close={close}
      onSubmit={submit}
    >
      <TextInput
        label={t("fields.email")}
        inputMode="email"
        autoCapitalize="none"
        autoComplete="off"
        aria-required
        data-autofocus
        {...form.getInputProps("email")}
      />
      <RoleFields form={form} held={organization.roles} />
    </DialogForm>
  );
}
