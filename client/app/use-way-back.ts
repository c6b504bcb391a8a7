import { useLocation } from "react-router";
import { LIMITS } from "../../shared/limits.ts";
import { isPathOf } from "../../shared/pages.ts";
import { signInRequest } from "../gate/request.ts";
import { useModulePages } from "../plugs/use-modules.ts";
import { useSession } from "../session/provider.tsx";
import { BASE_PATH } from "./base.ts";
import { leadingTo, PATHS, type WayBack, wayBack } from "./paths.ts";
import { useFeatures } from "./use-features.ts";

export interface Journey extends WayBack {
  /** The URL of another page on the way, which then leads back to the same place. */
  via(path: string): string;
  /** For a procedure's `return`, so that the link in its mail leads back there too. */
  inMail: string | undefined;
}

/** Where this page's URL says to go once the person has signed in. */
export function useWayBack(): Journey {
  const { pathname, search, hash } = useLocation();
  const { site } = useSession();
  const features = useFeatures().map(({ path }) => path);
  const modulePages = useModulePages().map(({ path }) => path);
  // On the other pages the fragment is a link's secret, which must not travel on to the app.
  const carriesFragment = [PATHS.signIn, PATHS.signUp].some((page) => isPathOf(page, pathname));
  const here = { search, hash: carriesFragment ? hash : "" };
  const way = wayBack(here, location.origin, features, site.cors_origins, modulePages);

  const url = way.isOutside ? way.to : BASE_PATH + way.to;
  const isDefault = !way.isOutside && way.to === PATHS.home;
  // The server would refuse a longer one, and with it the whole sign-up.
  const inMail = isDefault || url.length > LIMITS.returnUrl ? undefined : url;

  function via(path: string): string {
    const next = leadingTo(path, way);
    if (!signInRequest(search).asksAgain) return next;
    return `${next}${next.includes("?") ? "&" : "?"}prompt=login`;
  }
  return { ...way, via, inMail };
}
