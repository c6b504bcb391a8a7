import { Checkbox, Stack } from "@mantine/core";
import type { UseFormReturnType } from "@mantine/form";
import type { ReactNode } from "react";
import { mayGrant } from "../../../shared/modules/organizations/rules.ts";
import { roleList } from "../../../shared/modules/organizations/schemas.ts";
import { Badges, GatehouseError, splitWords, WordsField } from "../../index.ts";
import { useTexts } from "./texts.ts";

const BUILT_IN = ["owner", "admin", "member"] as const;

const isBuiltIn = (role: string): role is (typeof BUILT_IN)[number] =>
  BUILT_IN.some((each) => each === role);

export function RoleBadges({ roles }: { roles: string[] }): ReactNode {
  const { t } = useTexts();
  return (
    <Badges
      labels={roles.map((role) => (isBuiltIn(role) ? t(`organizations.roles.${role}`) : role))}
    />
  );
}

export interface RoleValues {
  roles: string[];
  others: string;
}

export function roleValues(roles: string[]): RoleValues {
  return {
    roles: roles.filter(isBuiltIn),
    others: roles.filter((role) => !isBuiltIn(role)).join(", "),
  };
}

/** Reads the fields, and throws in the page's language what the server would refuse in English. */
export function useChosenRoles(
  held: string[],
  before: string[] = [],
): (values: RoleValues) => string[] {
  const { t } = useTexts();
  const refusal = (field: string, message: string): GatehouseError =>
    new GatehouseError("invalid_input", message, { fields: { [field]: message } });

  return ({ roles, others }) => {
    const given = [...roles, ...splitWords(others)];
    if (given.length === 0) throw refusal("roles", t("organizations.roles.needOne"));
    const { data: after } = roleList.safeParse(given);
    if (!after) throw refusal("others", t("organizations.roles.invalid"));
    const changed = [...before, ...after].filter(
      (role) => before.includes(role) !== after.includes(role),
    );
    if (!mayGrant(held, changed)) throw refusal("others", t("organizations.roles.notHeld"));
    return after;
  };
}

interface Props {
  form: Pick<UseFormReturnType<RoleValues>, "getInputProps">;
  /** The roles of whoever is choosing. */
  held: string[];
}

export function RoleFields({ form, held }: Props): ReactNode {
  const { t } = useTexts();
  return (
    <>
      <Checkbox.Group label={t("fields.roles")} {...form.getInputProps("roles")}>
        <Stack gap="xs" my="xs">
          {BUILT_IN.filter((role) => mayGrant(held, [role])).map((role) => (
            <Checkbox
              key={role}
              value={role}
              label={t(`organizations.roles.${role}`)}
              description={t(`organizations.roles.${role}Can`)}
            />
          ))}
        </Stack>
      </Checkbox.Group>
      <WordsField
        label={t("organizations.roles.others")}
        description={t("organizations.roles.othersHint")}
        {...form.getInputProps("others")}
      />
    </>
  );
}
