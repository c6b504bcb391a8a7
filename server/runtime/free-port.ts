import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

export interface HeldPort {
  port: number;
  release(): Promise<void>;
}

/** Picks a free port, and keeps the system from giving it to anyone else until it is released. */
export async function holdFreePort(): Promise<HeldPort> {
  const holder = createServer((socket) => socket.destroy());
  await once(holder.listen(0, "127.0.0.1").unref(), "listening");
  return {
    port: (holder.address() as AddressInfo).port,
    release: async () => void (await once(holder.close(), "close")),
  };
}

export async function freePort(): Promise<number> {
  const { port, release } = await holdFreePort();
  await release();
  return port;
}
