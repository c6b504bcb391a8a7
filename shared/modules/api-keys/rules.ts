export const KEY_LIMITS = { name: 100, perOwner: 50 } as const;

/** Who may make keys, as API_KEYS says. */
export type Makers = "all" | string[];

export function mayMakeKeys(makers: Makers, { roles }: { roles: readonly string[] }): boolean {
  return makers === "all" || roles.some((role) => makers.includes(role));
}
