import { MultiSelect, type MultiSelectProps } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { LIMITS } from "../../../shared/limits.ts";
import { trpc } from "../../session/trpc.ts";

/** Offers the roles in use, and whatever is typed as a new one. The server judges its spelling. */
export function RolePicker({ value = [], ...props }: MultiSelectProps): ReactNode {
  const inUse = trpc.admin.roles.useQuery().data?.roles ?? [];
  const [search, setSearch] = useState("");
  const typed = search.trim().toLowerCase();
  const known = [...new Set([...value, ...inUse])].sort();
  const matches = known.filter((role) => role.includes(typed));

  return (
    <MultiSelect
      label="Roles"
      placeholder="Pick a role, or type a new one"
      value={value}
      data={typed && !known.includes(typed) ? [...matches, typed] : matches}
      filter={({ options }) => options.slice(0, 50)}
      renderOption={({ option, checked }) => (
        <>
          {known.includes(option.value) ? option.value : `New role: ${option.value}`}
          {checked && <span aria-hidden>✓</span>}
        </>
      )}
      searchable
      searchValue={search}
      onSearchChange={setSearch}
      selectFirstOptionOnChange
      maxValues={LIMITS.rolesPerUser}
      autoCapitalize="none"
      comboboxProps={{ withinPortal: false }}
      {...props}
    />
  );
}
