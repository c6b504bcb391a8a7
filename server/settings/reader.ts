import { messageOf } from "../runtime/messages.ts";
import { type Environment, withoutBlanks } from "./environment.ts";
import { looksLikePath, readValueFile } from "./value-file.ts";
import type { Parser } from "./values.ts";

/** Something that can be obeyed, but is probably not what the operator meant. */
export interface Doubt {
  message: string;
  /** Whether it stops a new installation. One that is in use is only warned, so that it stays up. */
  stopsNew: boolean;
}

/** Reads settings by name, from `NAME` or `NAME_FILE`, and collects all that is wrong with them. */
export class SettingsReader {
  readonly env: Environment;
  /** Every setting that was asked for, set or not. */
  readonly names = new Set<string>();
  /** Why a setting could not be read, by its name. */
  readonly faults = new Map<string, string>();
  readonly doubts: Doubt[] = [];

  constructor(env: Environment) {
    this.env = withoutBlanks(env);
  }

  /** Undefined if the setting is unset, or has a fault. */
  read<Value>(name: string, parser: Parser<Value>): Value | undefined {
    this.names.add(name);
    const text = this.env[name];
    const path = this.env[`${name}_FILE`]?.trim();
    let subject = name;
    try {
      if (!path) return text === undefined ? undefined : parser(text);
      if (text) throw new Error(`and ${name}_FILE are both set. Remove one of them`);
      subject = `${name}_FILE`;
      const content = readValueFile(path);
      subject = `${name}, read from ${name}_FILE (${path}),`;
      return parser(content);
    } catch (error) {
      this.faults.set(name, `${subject} ${messageOf(error)}.`);
      return undefined;
    }
  }

  /** As `read`, but notices a value that only says where the secret is, which others can guess. */
  readSecret<Value>(name: string, parser: Parser<Value>, alsoSay = ""): Value | undefined {
    const value = this.read(name, parser);
    if (!this.env[name] && typeof value === "string" && value !== value.trim()) {
      const message = `The secret in ${name}_FILE begins or ends with a space, which counts as part of it. If the secret has not been used yet, remove the space.`;
      this.doubts.push({ message, stopsNew: false });
    }
    const pointer = describePointer(this.env[name] ?? "");
    if (!pointer) return value;

    const remedy = `To read the secret from a file, set ${name}_FILE instead.`;
    const fault = this.faults.get(name);
    if (fault) this.faults.set(name, `${fault} ${remedy}`);
    else {
      const message = `${name} looks like ${pointer}, and that text itself is taken as the secret. ${remedy} ${alsoSay}`;
      this.doubts.push({ message: message.trim(), stopsNew: true });
    }
    return value;
  }

  throwFaults(): void {
    if (this.faults.size > 0) throw new Error([...this.faults.values()].join(" "));
  }
}

function describePointer(text: string): string | undefined {
  if (/^\$(\(.+\)|\{.+\}|[A-Z_]+)$/.test(text.trim())) return "a shell expression that was not run";
  return looksLikePath(text) ? "the path of a file" : undefined;
}
