// Every peer gets the remedy that Gatehouse has, so that waiting for its turn does not slow it.
import { keepTicksFast } from "../../dist/server/runtime/fast-ticks.js";

keepTicksFast();
