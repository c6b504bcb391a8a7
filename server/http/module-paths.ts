import { isPathOf } from "../../shared/pages.ts";
import type { ModuleSet, NamedModule } from "../module.ts";
import { endpointsOf, operationsOf } from "./operations.ts";
import { isPage } from "./page-list.ts";

/** Signing in is Gatehouse's, by whichever method. */
const SIGN_IN_ROUTES = "/api/v1/auth/";

/** Says whether a path is Gatehouse's only because of one of the modules that come with it. */
export function modulePathTest({ enabled, features }: ModuleSet): (path: string) => boolean {
  const apps = enabled.filter(([name]) => features.includes(name));
  const own = enabled.filter((entry) => !apps.includes(entry));
  const [appsPaths, ownPaths] = [pathsOf(apps), pathsOf(own)];
  return (path) =>
    ownPaths.some((pattern) => isPathOf(pattern, path)) &&
    !path.startsWith(SIGN_IN_ROUTES) &&
    !appsPaths.some((pattern) => isPathOf(pattern, path)) &&
    !isPage(path, apps);
}

function pathsOf(modules: NamedModule[]): string[] {
  return modules.flatMap(([, { pages = [], routes = [], proxyChecks = [], router }]) => [
    ...pages,
    ...[...routes, ...proxyChecks].map(({ path }) => path),
    ...(router ? operationsOf(router).flatMap(endpointsOf) : []).map(({ url }) => url),
  ]);
}
