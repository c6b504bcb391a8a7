import { type ReactNode, useEffect } from "react";
import { useNavigate, useParams } from "react-router";
import { isManager, isOwner } from "../../../shared/modules/organizations/rules.ts";
import type { Organization } from "../../../shared/modules/organizations/schemas.ts";
import {
  ConfirmButton,
  DialogButton,
  Loaded,
  NotFound,
  Page,
  Section,
  useOrganizations,
  useSession,
} from "../../index.ts";
import { Invitations } from "./invitations.tsx";
import { Members } from "./members.tsx";
import { NameForm } from "./name-form.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

export default function OrganizationPage(): ReactNode {
  const id = Number(useParams().id);
  const { query } = useOrganizations();
  return (
    <Loaded query={query}>
      {(all) => {
        const organization = all.find((each) => each.id === id);
        return organization ? <Details key={id} {...organization} /> : <NotFound />;
      }}
    </Loaded>
  );
}

function Details(organization: Organization): ReactNode {
  const { id, name, roles } = organization;
  const { session } = useSession();
  // Or the header would name one organisation, and the page another.
  useEffect(() => session.switchOrganization(id), [session, id]);
  return (
    <Page title={name} actions={isManager(roles) && <Rename {...organization} />}>
      <Members organization={organization} />
      {isManager(roles) && <Invitations organization={organization} />}
      <WaysOut {...organization} />
    </Page>
  );
}

function Rename({ id, name }: Organization): ReactNode {
  const { t } = useTexts();
  const update = trpc.organizations.update.useMutation();
  return (
    <DialogButton
      label={t("organizations.rename")}
      title={t("organizations.rename")}
      dialog={(close) => (
        <NameForm
          label={t("common.save")}
          name={name}
          close={close}
          onSubmit={(values) => update.mutateAsync({ ...values, id }).then(close)}
        />
      )}
    />
  );
}

function WaysOut({ id, roles }: Organization): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const navigate = useNavigate();
  // At once, or this page would ask again for what is gone.
  const onSuccess = () => navigate("/organizations", { flushSync: true });
  const leave = trpc.organizations.members.delete.useMutation({ onSuccess });
  const remove = trpc.organizations.delete.useMutation({ onSuccess });

  const way = (kind: "leave" | "delete", onConfirm: () => Promise<unknown>): ReactNode => (
    <Section
      title={t(`organizations.${kind}.title`)}
      about={t(`organizations.${kind}.why`)}
      actions={
        <ConfirmButton
          label={t(`organizations.${kind}.button`)}
          title={t(`organizations.${kind}.title`)}
          variant="light"
          color="red"
          onConfirm={onConfirm}
        >
          {t(`organizations.${kind}.why`)}
        </ConfirmButton>
      }
    />
  );
  return (
    <>
      {user && way("leave", () => leave.mutateAsync({ id, user_id: user.id }))}
      {isOwner(roles) && way("delete", () => remove.mutateAsync({ id }))}
    </>
  );
}
