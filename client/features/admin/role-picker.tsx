import { CheckIcon, MultiSelect, type MultiSelectProps } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import { type ReactNode, useState } from "react";
import { LIMITS } from "../../../shared/limits.ts";
import { trpc } from "../../session/trpc.ts";

/** Offers the roles in use, and whatever is typed as a new one. The server judges its spelling. */
export function RolePicker({ value = [], onChange, ...props }: MultiSelectProps): ReactNode {
  const inUse = trpc.admin.roles.useQuery().data?.roles ?? [];
  const [search, setSearch] = useState("");
  const [isOpen, list] = useDisclosure();
  const typed = search.trim().toLowerCase();
  const known = [...new Set([...value, ...inUse])].sort();
  const others = known.filter((role) => role !== typed && role.includes(typed));

  return (
    <MultiSelect
      label="Roles"
      placeholder="Pick a role, or type a new one"
      value={value}
      // Enter takes the first, which must be exactly what was typed.
      data={typed ? [typed, ...others] : others}
      selectFirstOptionOnChange={typed !== ""}
      // An open list lies over the Save button, where a click would pick `admin`.
      onChange={(roles) => {
        list.close();
        onChange?.(roles);
      }}
      openOnFocus={false}
      dropdownOpened={isOpen}
      onDropdownOpen={list.open}
      onDropdownClose={list.close}
      filter={({ options }) => options.slice(0, 50)}
      renderOption={({ option, checked }) => (
        <>
          {known.includes(option.value) ? option.value : `New role: ${option.value}`}
          {checked && <CheckIcon size={10} aria-hidden />}
        </>
      )}
      searchable
      searchValue={search}
      onSearchChange={setSearch}
      maxValues={LIMITS.rolesPerUser}
      autoCapitalize="none"
      comboboxProps={{ withinPortal: false }}
      {...props}
    />
  );
}
