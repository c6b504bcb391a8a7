export type Environment = Record<string, string | undefined>;

/** Blank means unset. */
export function withoutBlanks(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
}

/** Each setting that `top` names replaces both `NAME` and `NAME_FILE`. Undefined unsets it. */
export function override(env: Environment, top: Environment): Environment {
  const replaced = new Set(Object.keys(top).map(settingOf));
  const kept = Object.entries(env).filter(([name]) => !replaced.has(settingOf(name)));
  return { ...Object.fromEntries(kept), ...top };
}

/** The setting that a variable gives, in either form. */
export function settingOf(variable: string): string {
  return variable.replace(/_FILE$/, "");
}
