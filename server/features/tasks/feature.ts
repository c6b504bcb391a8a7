import type { Module } from "../../index.ts";
import { tasksRouter } from "./router.ts";
import { tasks } from "./store.ts";
import { migrations } from "./tables.ts";

const SAMPLES = [
  { title: "Sign in", description: "", done: true },
  { title: "Call /protected with curl", description: "The home page has the line.", done: false },
  { title: "Sign out, and try the same token again", description: "", done: false },
];

export const tasksFeature: Module<typeof tasksRouter> = {
  router: tasksRouter,
  migrations,
  isSample: true,
  pages: ["/tasks"],
  async seedDemo(call, account) {
    for (const username of ["admin", "testuser"]) {
      const { id } = await account(username);
      for (const sample of SAMPLES.toReversed())
        await tasks.create(call, { ...sample, user_id: id });
    }
  },
};
