// The package's `gatehouse/ui`. It stands apart from index.ts, which the built-in modules import.
export { type AppOptions, mountApp } from "./app/mount.tsx";
export * from "./index.ts";
