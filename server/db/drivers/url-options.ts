/** Option names that suggest encryption or authentication, in any database's spelling. */
const GUARDS_ACCESS =
  /ssl|tls|cert|cipher|crypt|secur|verif|trust|auth|passw|pwd|token|key(?!s)|gss|krb|scram|peer|^ca$/i;

/** The options of a URL. Each is taken by whatever obeys it, so those that are left can be reported. */
export class UrlOptions {
  readonly warnings: string[] = [];
  readonly #values = new Map<string, { name: string | undefined; value: string }>();
  readonly #spell: (name: string) => string;

  /** `spell` brings together the names that mean one option. */
  constructor(pairs: Iterable<[string, string]>, spell = (name: string) => name) {
    this.#spell = spell;
    let previous = "";
    for (const [name, value] of pairs) {
      // What follows a raw & or ? in a password looks like an option, and must not be repeated.
      const isSafe = /^[\w.-]{1,50}$/.test(name) && !/passw/i.test(previous);
      this.#values.set(spell(name), {
        name: isSafe || /^ssl/.test(name) ? name : undefined,
        value,
      });
      previous = name;
    }
  }

  has(name: string): boolean {
    return Boolean(this.#values.get(this.#spell(name))?.value);
  }

  /** Sets an option that the URL left out. */
  fallBack(name: string, value: string | undefined): void {
    const key = this.#spell(name);
    if (value && !this.#values.has(key)) this.#values.set(key, { name, value });
  }

  /** An empty value counts as none. */
  take(name: string): string | undefined {
    const key = this.#spell(name);
    const value = this.#values.get(key)?.value;
    this.#values.delete(key);
    return value || undefined;
  }

  /** What the option's value means, whatever its case. */
  choose<Meaning>(name: string, meanings: Record<string, Meaning>): Meaning | undefined {
    const value = this.take(name)?.toLowerCase();
    if (value === undefined) return undefined;
    const match = Object.entries(meanings).find(([word]) => word.toLowerCase() === value);
    if (match) return match[1];
    throw new Error(`has a value for ${name} that is none of: ${Object.keys(meanings).join(", ")}`);
  }

  flag(name: string): boolean | undefined {
    return this.choose(name, { true: true, false: false, 1: true, 0: false });
  }

  number(name: string): number | undefined {
    const value = this.take(name)?.trim();
    if (value === undefined) return undefined;
    if (!/^-?\d{1,10}$/.test(value)) throw new Error(`needs a whole number for ${name}`);
    return Number(value);
  }

  warn(predicate: string): void {
    this.warnings.push(`The database URL ${predicate}.`);
  }

  /** Refuses or reports whatever was not taken, and returns every warning. */
  finish(): string[] {
    for (const [key, { name }] of this.#values) {
      const option = name ? `the option ${name}` : "an option (or part of a password with a raw &)";
      if (GUARDS_ACCESS.test(key)) {
        throw new Error(
          `has ${option}, which bears on encryption or authentication and is not supported. docs/databases.md lists the options that are`,
        );
      }
      this.warn(`has ${option}, which is ignored`);
    }
    return this.warnings;
  }
}
