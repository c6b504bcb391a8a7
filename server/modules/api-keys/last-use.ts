import { type Job, moduleState, now, SECOND, type Services } from "../../index.ts";

const BATCH_SIZE = 500;

/** The ids of the keys that were used since the last batch. */
const unsaved = moduleState(() => new Set<number>());

export function noteUse(services: Services, id: number): void {
  unsaved(services).add(id);
}

/** One statement for many keys, which all get the time of the batch. */
export async function saveUses(services: Services): Promise<void> {
  const used = unsaved(services);
  const ids = [...used];
  while (ids.length > 0) {
    const batch = ids.splice(0, BATCH_SIZE);
    const keys = services.db.updateTable("auth_api_keys").where("id", "in", batch);
    await keys.set({ last_used_at: now(services) }).execute();
    for (const id of batch) used.delete(id);
  }
}

export const savingUses: Job = {
  name: "save when API keys were last used",
  pauseMs: 30 * SECOND,
  run: saveUses,
};
