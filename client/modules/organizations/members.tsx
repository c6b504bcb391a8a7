import { TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useDebouncedCallback } from "@mantine/hooks";
import type { ReactNode } from "react";
import { LIMITS, nameOf } from "../../../shared/index.ts";
import { isManager, isOwner, mayGrant } from "../../../shared/modules/organizations/rules.ts";
import type { Member, Organization } from "../../../shared/modules/organizations/schemas.ts";
import {
  ConfirmButton,
  DialogButton,
  DialogForm,
  Empty,
  Loaded,
  Pager,
  Section,
  useList,
  useSession,
} from "../../index.ts";
import { RoleFields, roleValues, useChosenRoles } from "./roles.tsx";
import { Row, Rows } from "./row.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

export function Members({ organization }: { organization: Organization }): ReactNode {
  const { t } = useTexts();
  const list = useList();
  const search = useDebouncedCallback((text: string) => list.set("search", text), 250);
  const input = { ...list.input, id: organization.id, sort: "created_at" } as const;
  const query = trpc.organizations.members.list.useQuery(input, list.options);
  const searchBox = (
    <TextInput
      type="search"
      aria-label={t("organizations.members.search")}
      placeholder={t("organizations.members.search")}
      defaultValue={list.input.search}
      maxLength={LIMITS.search}
      onChange={(event) => search(event.currentTarget.value)}
    />
  );

  return (
    <Section title={t("organizations.members.title")} actions={searchBox}>
      <Loaded query={query}>
        {(page) => (
          <>
            {page.data.length === 0 && <Empty>{t("organizations.members.noMatch")}</Empty>}
            <Rows>
              {page.data.map((member) => (
                <MemberRow key={member.user_id} organization={organization} member={member} />
              ))}
            </Rows>
            <Pager page={page} onChange={(number) => list.set("page", String(number))} />
          </>
        )}
      </Loaded>
    </Section>
  );
}

interface Props {
  organization: Organization;
  member: Member;
}

function MemberRow({ organization, member }: Props): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const remove = trpc.organizations.members.delete.useMutation();
  const handOver = trpc.organizations.handOver.useMutation();
  const { id, roles: held } = organization;
  const { user_id, roles, email, email_verified } = member;
  const [name, isSelf] = [nameOf(member), user_id === user?.id];
  const named = (key: "rolesOf" | "removeWhom" | "handOverTo") => {
    const title = t(`organizations.members.${key}`, { name });
    return { title, "aria-label": title, size: "xs" };
  };

  return (
    <Row
      name={isSelf ? t("organizations.members.you", { name }) : name}
      detail={
        email &&
        (email_verified
          ? email !== name && email
          : t("organizations.members.unverified", { email }))
      }
      roles={roles}
    >
      {(isOwner(roles) ? isOwner(held) : isManager(held)) && (
        <DialogButton
          label={t("fields.roles")}
          {...named("rolesOf")}
          dialog={(close) => (
            <RolesForm organization={organization} member={member} close={close} />
          )}
        />
      )}
      {isOwner(held) && !isOwner(roles) && (
        <ConfirmButton
          label={t("organizations.members.handOver")}
          {...named("handOverTo")}
          onConfirm={() => handOver.mutateAsync({ id, user_id })}
        >
          {t("organizations.members.handOverWhy")}
        </ConfirmButton>
      )}
      {!isSelf && mayGrant(held, roles) && (
        <ConfirmButton
          label={t("organizations.members.remove")}
          {...named("removeWhom")}
          onConfirm={() => remove.mutateAsync({ id, user_id })}
        >
          {t("organizations.members.removeWhy")}
        </ConfirmButton>
      )}
    </Row>
  );
}

function RolesForm({ organization, member, close }: Props & { close(): void }): ReactNode {
  const { t } = useTexts();
  const update = trpc.organizations.members.update.useMutation();
  const form = useForm({ initialValues: roleValues(member.roles) });
  const chosen = useChosenRoles(organization.roles, member.roles);
  const which = { id: organization.id, user_id: member.user_id };
  return (
    <DialogForm
      form={form}
      label={t("common.save")}
      close={close}
      onSubmit={(values) => update.mutateAsync({ ...which, roles: chosen(values) }).then(close)}
    >
      <RoleFields form={form} held={organization.roles} />
    </DialogForm>
  );
}
