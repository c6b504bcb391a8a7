import { readFileSync } from "node:fs";
import { parse } from "dotenv";
import { decodeText } from "../runtime/decode-text.ts";
import { codeOf, messageOf } from "../runtime/messages.ts";
import { type Environment, settingOf, withoutBlanks } from "./environment.ts";
import type { Doubt } from "./reader.ts";

export interface Sources {
  env: Environment;
  /** The text of `.env`, or nothing if there is no such file. */
  envFile: string;
}

const BARE_COLOR = /^([ \t]*(?:export )?APP_COLOR *= *)(#[\da-f]{3,6})(?=\s|$)/gim;

/** The process's environment, over the `.env` file if there is one. */
export function readSources(path = ".env", env: Environment = process.env): Sources {
  try {
    // Unquoted, a colour would be a comment.
    const envFile = decodeText(readFileSync(path)).replace(BARE_COLOR, '$1"$2"');
    return { env: { ...parse(envFile), ...withoutBlanks(env) }, envFile };
  } catch (error) {
    if (codeOf(error) === "ENOENT") return { env, envFile: "" };
    if (codeOf(error)) throw new Error(`Cannot read ${path}: ${messageOf(error)}`);
    throw new Error(`${path} ${messageOf(error)}. Save it as UTF-8.`);
  }
}

const QUOTED_VALUE =
  /^([ \t]*(?:export )?[\w.-]+ *[=:] *)(["'`])(?:\\\2|(?!\2)[\s\S])*\2(?= *(#|$))/gm;

/** Where dotenv drops part of a setting without a word. No message quotes a line, which may be secret. */
export function lostInEnvFile(envFile: string, settings: ReadonlySet<string>): Doubt[] {
  const isSetting = (word: string): boolean => settings.has(settingOf(word));
  const lines = envFile
    .replace(/\r\n?/g, "\n")
    // Quotes protect whatever is inside them. The line breaks stay, for the line numbers.
    .replace(QUOTED_VALUE, (whole, start) => `${start}quoted ${whole.replace(/[^\n]/g, "")}`)
    .split("\n");

  const doubts: Doubt[] = [];
  const seen = new Map<string, number>();
  for (const [index, line] of lines.entries()) {
    const report = (text: string, stopsNew: boolean): void =>
      void doubts.push({ message: `Line ${index + 1} of .env ${text}`, stopsNew });
    const [name, value = ""] = Object.entries(parse(line))[0] ?? [];
    const code = line.replace(/#.*/, "");

    if (!name) {
      const meant = code.match(/\w+/g)?.find(isSetting);
      if (meant) report(`does not set ${meant}. Write it as ${meant}=value.`, true);
      else if (code.trim()) report("is skipped. Write NAME=value, or begin it with #.", false);
      continue;
    }
    const second = value.match(/(?<=[\s;])\w+(?==)/g)?.find(isSetting);
    if (second) report(`does not set ${second}. Give each setting a line of its own.`, true);
    if (!isSetting(name)) continue;
    if (code !== line && /\S$/.test(code)) {
      report(`cuts ${name} short at a #. Put the value in quotes to use all of it.`, false);
    }
    if (seen.has(name)) report(`replaces ${name} from line ${seen.get(name)}. Keep one.`, false);
    seen.set(name, index + 1);
  }
  return doubts;
}
