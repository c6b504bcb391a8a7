// Every peer gets the settings of V8 that Gatehouse has, so that they are no part of the comparison.
import { keepSpeedSteady } from "../../dist/server/runtime/steady-speed.js";

keepSpeedSteady();
