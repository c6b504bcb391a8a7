import { mountApp } from "./app/mount.tsx";
import { FEATURE_PAGES } from "./features/list.ts";

mountApp({ pages: FEATURE_PAGES });
