/**
 * Whether a version is within `engines`. This runs before anything is installed, so it knows only
 * the form that package.json uses: `^20.19.0 || ^22.13.0`.
 */
export function judgeNode(version, engines) {
  const [major, minor] = version.split(".").map(Number);
  const floors = engines.split("||").map((range) => range.match(/\d+/g).map(Number));
  if (floors.some((floor) => major === floor[0] && minor >= floor[1])) return "supported";
  return major <= floors[0][0] ? "too old" : "unsupported";
}
