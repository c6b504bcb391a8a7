import { LIMITS } from "../../../shared/limits.ts";
import { isExportLine, LINE_KEYS } from "../export-line.ts";
import { openEntry } from "../vendors/entries.ts";
import type { Part } from "../vendors/nested.ts";
import { unpack } from "../vendors/unpackers.ts";
import type { Cell } from "./cell.ts";
import type { Choice, Choices } from "./choices.ts";
import { type Concern, type Judge, judgeOf, mattersInMetadata } from "./concerns.ts";
import { isMeant, type Meaning, meaningOf } from "./fields.ts";
import { isBlank, isObject, type JsonObject, keyOf, unwrapped } from "./values.ts";

export interface Cells {
  /** `other` is an entry that is no person, such as one of Django's groups. */
  kind: "person" | "exported" | "other";
  cells: Cell[];
}

interface Name {
  key: string;
  meaning?: Meaning;
  choice?: Choice;
  judge: Judge;
}

const MAPPED = -1;
const IN_METADATA = { hasHash: true, hasBan: false };
const REMEMBERED_NAMES = 5000;

/** Takes a file's entries apart, by the names that are known and by the operator's choices. */
export class CellReader {
  readonly #names = new Map<string, Name>();
  readonly #choices: Choices;
  readonly #moduleKeys: string[];
  #cells: Cell[] = [];
  #beside: string[] = [];

  constructor(choices: Choices, moduleKeys: string[]) {
    this.#moduleKeys = moduleKeys;
    this.#choices = choices;
  }

  read(entry: unknown): Cells {
    if (!isObject(entry)) throw new Error("it is not an object");
    const isExported = isExportLine(entry);
    const { isPerson, parts } = openEntry(entry);
    this.#cells = [];
    this.#beside = parts.map(({ name }) => this.#name(name).key);
    for (const part of parts) {
      if (isExported) this.#addExported(part);
      else if (isPerson) this.#addColumn(part);
      else this.#add(part.name, part);
    }
    return { kind: isExported ? "exported" : isPerson ? "person" : "other", cells: this.#cells };
  }

  isIdentity(column: string): boolean {
    const { choice, meaning } = this.#name(column);
    return /^(email|username)$/.test((choice?.field ?? meaning?.field) || "");
  }

  isChosen(column: string): boolean {
    return this.#name(column).choice !== undefined;
  }

  #name(name: string): Name {
    const known = this.#names.get(name);
    if (known) return known;
    if (this.#names.size >= REMEMBERED_NAMES) this.#names.clear();
    const key = keyOf(name);
    const read = {
      key,
      meaning: meaningOf(key),
      choice: this.#choices.get(key),
      judge: judgeOf(name),
    };
    this.#names.set(name, read);
    return read;
  }

  /** Its values are taken as they are: there, a user may well be called `null`. */
  #addExported({ name: column, value }: Part): void {
    const isKnown = LINE_KEYS.includes(column) || this.#moduleKeys.includes(column);
    if (!isKnown || this.isChosen(column)) this.#add(column, { name: column, value });
    else this.#cells.push({ column, value: value ?? undefined, field: column, rank: 0 });
  }

  #addColumn({ name, value: given, field }: Part): void {
    const { key, meaning, choice } = this.#name(name);
    const value = unwrapped(given);
    const isUsual = meaning && isMeant(meaning.field, key, value, this.#beside);
    const parts = choice ? undefined : unpack(key, value);
    if (parts) for (const each of parts) this.#add(`${name}.${each.name}`, each, 1);
    else
      this.#add(name, { name, value, field: isUsual ? meaning.field : field, rank: meaning?.rank });
  }

  #add(column: string, part: Part, depth = 0): void {
    if (depth > LIMITS.jsonDepth) throw new Error("its values are nested too deeply");
    const { choice } = this.#name(column);
    const given = unwrapped(part.value);
    const value = isBlank(given) ? undefined : given;
    const field = choice ? choice.field : part.field;

    if (field || choice) {
      const isData = (field === "metadata" || field === "profile") && isObject(value);
      const kept = isData ? this.#lift(field, column, value, depth) : value;
      const rank = choice ? MAPPED : (part.rank ?? 0);
      this.#cells.push({ column, value: kept, field, rank, fault: part.fault });
    } else if (!part.concern && (Array.isArray(value) ? value.some(isObject) : isObject(value))) {
      for (const item of [value].flat())
        for (const [name, inner] of isObject(item) ? Object.entries(item) : [["value", item]])
          this.#add(`${column}.${name}`, { name: `${part.name}.${name}`, value: inner }, depth + 1);
    } else {
      const judge = part.concern
        ? (): Concern | undefined => part.concern
        : this.#name(part.name).judge;
      this.#cells.push({ column, value, rank: 0, judge });
    }
  }

  /** Metadata is kept whole, but a ban that an app noted there would stop nobody. So that becomes a column. */
  #lift(field: string, column: string, object: JsonObject, depth: number, path = ""): JsonObject {
    if (depth > LIMITS.jsonDepth) throw new Error("its values are nested too deeply");
    const kept: [string, unknown][] = [];
    for (const [key, value] of Object.entries(object)) {
      const [name, inner] = [path + key, `${column}.${key}`];
      const isLeaf = !isObject(value);
      const concern =
        isLeaf && !isBlank(value) ? this.#name(name).judge(value, IN_METADATA) : undefined;
      const { choice } = this.#name(inner);
      // Mapped to where it is already, which is how the operator says that it is only data.
      if (choice?.field === field) {
        this.#cells.push({ column: inner, value: undefined, rank: MAPPED });
        kept.push([key, value]);
      } else if (choice || mattersInMetadata(concern))
        this.#add(inner, { name, value, concern }, depth + 1);
      else
        kept.push([key, isLeaf ? value : this.#lift(field, inner, value, depth + 1, `${name}.`)]);
    }
    return Object.fromEntries(kept);
  }
}
