// The handler of the functions that tick coordinators.
import { deployedHandler, sharedHandler } from "../lib/coordinators/stack/handler.ts";
import { ownTickerSettings } from "../lib/coordinators/stack/ticker-settings.ts";
import { ownDeployment } from "../lib/runs/stack/deployment.ts";
import { StackEngine } from "../lib/runs/stack/engine.ts";

const engine = new StackEngine(ownDeployment());
const settings = ownTickerSettings();

export const handler = settings ? deployedHandler(engine, settings) : sharedHandler(engine);
