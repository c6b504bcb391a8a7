import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { PATHS, returningTo, TextLink, useSession } from "../../index.ts";
import { useTexts } from "./texts.ts";

/** Says whose account is at stake, and offers to come back to this page with another. */
export function SignedInAs(): ReactNode {
  const { t } = useTexts();
  const { user } = useSession();
  const { pathname, search } = useLocation();
  return (
    <span className="wrap-anywhere">
      {t("oauth.access.signedInAs", { name: user?.username })}
      <br />
      <TextLink to={`${returningTo(PATHS.signIn, pathname + search)}&prompt=login`}>
        {t("oauth.access.switch")}
      </TextLink>
    </span>
  );
}
