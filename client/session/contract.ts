import type { ErrorCode } from "../../shared/errors.ts";
import type { ServerErrorCode } from "../sdk/error.ts";
import type * as sdk from "../sdk/types.ts";
import type { Inputs, Outputs } from "./router-types.ts";

type Fits<Given extends Wanted, Wanted> = [Given, Wanted];
/** Also refuses a field that the server would ignore. */
type Sends<Given extends Taken & Record<Exclude<keyof Given, keyof Taken>, never>, Taken> = Given;

/** The client package writes its types by hand. `tsc` fails here when they leave the server's. */
export type Contract = [
  Fits<Outputs["users"]["me"], sdk.User>,
  Fits<sdk.User, Outputs["users"]["me"]>,
  Fits<Outputs["login"], sdk.Grant>,
  Fits<Outputs["site"], sdk.Site>,
  Fits<ServerErrorCode, ErrorCode>,
  Sends<sdk.Credentials, Inputs["login"]>,
  Sends<sdk.NewAccount, Inputs["auth"]["register"]>,
  Sends<sdk.PasswordChange, Inputs["auth"]["changePassword"]>,
];
