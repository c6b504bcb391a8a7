import type { Concern } from "../columns/concerns.ts";
import type { Field } from "../columns/fields.ts";
import { isBlank, isObject, keyOf, toText, unwrapped } from "../columns/values.ts";

/** A value from inside an entry, on its way to being a cell. */
export interface Part {
  name: string;
  value: unknown;
  field?: Field | "identities";
  rank?: number;
  /** Why its value cannot be used. */
  fault?: string;
  /** For one with no field, that is known to bear on access whatever its name. */
  concern?: Concern;
}

/** Takes a vendor's nested column apart. Undefined if the value does not have that vendor's shape. */
export type Unpacker = (value: unknown) => Part[] | undefined;

/** An object that is being taken apart. What nobody takes is left over, and so gets reported. */
export class Nested {
  readonly #left = new Map<string, Part>();

  constructor(value: unknown) {
    this.#merge(value);
  }

  /** Undefined unless it is a list of objects. */
  static listOf(value: unknown): Nested[] | undefined {
    const isList = Array.isArray(value) && value.every(isObject);
    return isList ? value.map((item) => new Nested(item)) : undefined;
  }

  has(name: string): boolean {
    return !isBlank(this.#left.get(keyOf(name))?.value);
  }

  /** Takes the first of these that has a value. */
  take(...names: string[]): unknown {
    const key = keyOf(names.find((name) => this.has(name)) ?? "");
    const part = this.#left.get(key);
    this.#left.delete(key);
    return unwrapped(part?.value);
  }

  text(...names: string[]): string | undefined {
    const value = this.take(...names);
    return value === undefined ? undefined : toText(value);
  }

  /** Takes a value as a part with this field. */
  part(field: Field, name: string): Part {
    return { name, field, value: this.take(name) };
  }

  /** Brings the fields of these inner objects up to this one. */
  open(...names: string[]): this {
    for (const name of names) if (this.has(name)) this.#merge(this.take(name), name);
    return this;
  }

  /** What is left, but for the fields named, which say nothing about the person. */
  rest(...bookkeeping: string[]): Part[] {
    for (const name of bookkeeping) this.#left.delete(keyOf(name));
    return [...this.#left.values()];
  }

  #merge(value: unknown, name = "value"): void {
    for (const [inner, each] of isObject(value)
      ? Object.entries(value)
      : [[name, value] as const]) {
      const key = keyOf(inner);
      const isTaken = this.has(inner);
      this.#left.set(isTaken ? `${name}.${key}` : key, { name: inner, value: each });
    }
  }
}
