import { parentPort, workerData } from "node:worker_threads";
import Database from "better-sqlite3";
import { codeOf, messageOf } from "../../../runtime/messages.ts";
import type { Answer } from "./reader.ts";
import { type Query, Statements } from "./statements.ts";

let handle: Database.Database | undefined;
let statements: Statements | undefined;

function answer(query: Query): Answer {
  try {
    handle ??= new Database(workerData.path, { readonly: true, timeout: workerData.timeoutMs });
    statements ??= new Statements(handle);
    return statements.run(query);
  } catch (error) {
    // Of an error that is posted, only the message would arrive.
    return { failure: { code: codeOf(error), message: messageOf(error) } };
  }
}

parentPort?.on("message", (query: Query | "close") => {
  if (query !== "close") return parentPort?.postMessage(answer(query));
  handle?.close();
  parentPort?.close();
});
