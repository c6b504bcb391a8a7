import { CAPABILITIES } from "../composition.ts";
import type { Layout } from "./layout.ts";
import { type KnownModel, type ModelFacts, ORGANIZATIONS_TABLE } from "./model.ts";

/** Refuses a model whose rows could leave their organisation, or vanish with one of its members. */
export function checkOrganizationRules(
  model: ModelFacts,
  parents: KnownModel[],
  layout: Layout,
): void {
  if (model.access !== "organization") {
    const parent = parents.find(({ access }) => access === "organization");
    if (!parent) return;
    throw new Error(
      `${parent.name} belongs to an organisation, so its children must too. Add --access organization.`,
    );
  }
  if (layout === "copy" || !hasOrganizations())
    throw new Error("--access organization needs the organizations module, which this app lacks.");
  if (model.public)
    throw new Error("An organisation's rows are for its members alone. Leave out --public.");

  const personal = parents.find(({ access }) => access === "owner" || access === "signed-in");
  if (personal) {
    throw new Error(
      `A row of ${personal.name} is deleted with its owner's account, and would take an organisation's rows along. A parent needs --access organization or admin.`,
    );
  }
}

function hasOrganizations(): boolean {
  const statements = CAPABILITIES.flatMap(([, { migrations = [] }]) => migrations.flat());
  return statements.some(({ createsTable }) => createsTable === ORGANIZATIONS_TABLE);
}
