import { Badge, Card } from "@mantine/core";
import type { ReactNode } from "react";
import { useNavigate } from "react-router";
import {
  DialogButton,
  Empty,
  Loaded,
  Page,
  TextLink,
  useOrganizations,
  useSession,
} from "../../index.ts";
import { NameForm } from "./name-form.tsx";
import { Row, Rows } from "./row.tsx";
import { useTexts } from "./texts.ts";
import { trpc } from "./trpc.ts";

export default function ListPage(): ReactNode {
  const { t } = useTexts();
  const { query, current } = useOrganizations();
  return (
    <Page title={t("organizations.title")} about={t("organizations.about")} actions={<Create />}>
      <Loaded query={query}>
        {(all) =>
          all.length === 0 ? (
            <Empty>{t("organizations.none")}</Empty>
          ) : (
            <Card>
              <Rows>
                {all.map(({ id, name, roles }) => (
                  <Row
                    key={id}
                    name={<TextLink to={`/organizations/${id}`}>{name}</TextLink>}
                    roles={roles}
                  >
                    {id === current?.id && <Badge>{t("organizations.current")}</Badge>}
                  </Row>
                ))}
              </Rows>
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function Create(): ReactNode {
  const { t } = useTexts();
  const { session } = useSession();
  const navigate = useNavigate();
  const create = trpc.organizations.create.useMutation();

  async function submit(values: { name: string }): Promise<void> {
    const { id } = await create.mutateAsync(values);
    session.switchOrganization(id);
    await navigate(`/organizations/${id}`);
  }
  return (
    <DialogButton
      variant="filled"
      label={t("organizations.new")}
      title={t("organizations.new")}
      dialog={(close) => (
        <NameForm label={t("organizations.create")} onSubmit={submit} close={close} />
      )}
    />
  );
}
