// The package's `gatehouse/samples`.
export { FEATURES as samples } from "./list.ts";
