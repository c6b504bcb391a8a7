import type { z } from "zod";
import { parseInput } from "../../../shared/input.ts";
import { newUser, type User, user, userChanges } from "../../../shared/users.ts";
import type { Call, Hashing } from "../call.ts";
import { endDevices } from "../sessions/end.ts";
import { createUser } from "./create.ts";
import { deleteUser, updateUser } from "./manage.ts";
import { findAccount, getAccount } from "./store.ts";

/** The admin's routes as functions, with the same fields, rules and errors. */
export interface UserFunctions {
  get(id: number): Promise<User>;
  /** By username or email address. */
  find(name: string): Promise<User | undefined>;
  create(fields: z.input<typeof newUser>): Promise<User>;
  update(id: number, changes: Omit<z.input<typeof userChanges>, "id">): Promise<User>;
  delete(id: number): Promise<void>;
  endSessions(id: number): Promise<void>;
}

export function userFunctions(call: Call<Hashing>): UserFunctions {
  const idOf = (id: number): number => parseInput(userChanges, { id }).id;
  return {
    get: async (id) => user.parse(await getAccount(call.db, idOf(id))),
    find: async (name) => user.optional().parse(await findAccount(call.db, name)),
    create: async (fields) => user.parse(await createUser(call, parseInput(newUser, fields))),
    update: async (id, changes) =>
      user.parse(await updateUser(call, parseInput(userChanges, { ...changes, id }))),
    delete: async (id) => deleteUser(call, idOf(id)),
    endSessions: async (id) => endDevices(call, idOf(id)),
  };
}
