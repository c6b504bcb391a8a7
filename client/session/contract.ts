import type { CoreErrorCode } from "../../shared/errors.ts";
import type { AuthActions } from "../sdk/actions.ts";
import type { ServerErrorCode } from "../sdk/error.ts";
import type * as sdk from "../sdk/types.ts";
import type { Inputs, Outputs } from "./router-types.ts";

type Fits<Given extends Wanted, Wanted> = [Given, Wanted];
type KeysOfAny<Each> = Each extends unknown ? keyof Each : never;
/** Also refuses a field that the server would ignore. */
type Sends<
  Given extends Taken & Record<Exclude<KeysOfAny<Given>, keyof Taken>, never>,
  Taken,
> = Given;

type InputOf<Method extends keyof AuthActions> = Parameters<AuthActions[Method]>[0];
type Renewing<Method extends keyof AuthActions> = InputOf<Method> & {
  renew: true;
  mode: sdk.Mode;
};

/** The client package writes its types by hand. `tsc` fails here when they leave the server's. */
export type Contract = [
  Fits<Outputs["users"]["me"], sdk.User>,
  Fits<sdk.User, Outputs["users"]["me"]>,
  Fits<Outputs["login"], sdk.Grant>,
  Fits<Outputs["site"], sdk.Site>,
  Fits<ServerErrorCode, CoreErrorCode>,
  Sends<sdk.Credentials, Inputs["login"]>,
  Sends<sdk.NewAccount, Inputs["auth"]["register"]>,
  Sends<Renewing<"changePassword">, Inputs["auth"]["changePassword"]>,
  Sends<Renewing<"enableTotp">, Inputs["auth"]["totp"]["enable"]>,
  Sends<Renewing<"signOutOthers">, Extract<Inputs["sessions"]["deleteOthers"], object>>,
  Sends<InputOf<"deleteAccount">, Inputs["users"]["deleteMe"]>,
];
