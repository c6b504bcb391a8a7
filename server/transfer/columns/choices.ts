import { FIELDS, type Field } from "./fields.ts";
import { keyOf } from "./values.ts";

/** What the operator said of a column. */
export interface Choice {
  column: string;
  /** None, if it is to be ignored. */
  field?: Field;
}

/** By the column's key. */
export type Choices = Map<string, Choice>;

/** Reads `--map FIELD=COLUMN` and `--ignore COLUMN`. */
export function readChoices(map: string[] = [], ignore: string[] = []): Choices {
  const choices: Choices = new Map();
  for (const choice of [...map.map(readMapping), ...ignore.map((column): Choice => ({ column }))]) {
    const earlier = choices.get(keyOf(choice.column));
    if (earlier && earlier.field !== choice.field)
      throw new Error(`The column ${choice.column} is given two meanings. Keep one.`);
    choices.set(keyOf(choice.column), choice);
  }
  return choices;
}

function readMapping(text: string): Choice {
  const [, name = "", column = ""] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  const field = FIELDS.find((each) => keyOf(each) === keyOf(name));
  if (field) return { column, field };
  throw new Error(
    `--map ${text} should be FIELD=COLUMN, where FIELD is one of ${FIELDS.join(", ")}.`,
  );
}
