import { parentPort } from "node:worker_threads";
import { crypt } from "./crypt.ts";

parentPort?.on("message", ([password, stored]: [string, string]) =>
  parentPort?.postMessage(crypt(password, stored)),
);
