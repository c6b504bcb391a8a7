import { readFileSync } from "node:fs";
import { parse } from "dotenv";
import { decodeText } from "../runtime/decode-text.ts";
import { codeOf, messageOf } from "../runtime/messages.ts";

export type Environment = Record<string, string | undefined>;

/** Blank means unset. */
export function withoutBlanks(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
}

/** The process's environment, over the `.env` file if there is one. */
export function readEnvironment(path = ".env", env: Environment = process.env): Environment {
  try {
    return { ...parse(decodeText(readFileSync(path))), ...withoutBlanks(env) };
  } catch (error) {
    if (codeOf(error) === "ENOENT") return env;
    if (codeOf(error)) throw new Error(`Cannot read ${path}: ${messageOf(error)}`);
    throw new Error(`${path} ${messageOf(error)}. Save it as UTF-8.`);
  }
}
