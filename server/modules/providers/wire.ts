import type { CustomFetch } from "openid-client";
import { fetchOutside, messageOf, moduleState, type Services } from "../../index.ts";
import { failure } from "./errors.ts";

export type Installation = Pick<Services, "config" | "clock">;

/** Tests put their stand-ins here. No setting can, or it could send Google's secret elsewhere. */
export const wireOf: (installation: Installation) => { send: typeof fetchOutside } = moduleState(
  () => ({ send: fetchOutside }),
);

/** The only `fetch` that openid-client is given. */
export function fetchFor(installation: Installation): CustomFetch {
  return async (url, { method, headers, body }) => {
    const request = { chosenBy: "admin", method, headers, body: body?.toString() } as const;
    const reply = await wireOf(installation)
      .send(url, request)
      .catch((error: unknown) => {
        throw failure("provider_unavailable", messageOf(error));
      });
    if (reply.status < 500 && reply.status !== 429) return reply;
    throw failure("provider_unavailable", `${new URL(url).host} answered ${reply.status}.`);
  };
}
