// The handler of the functions that tick coordinators.
import { deployedHandler, sharedHandler } from "../lib/coordinators/stack/handler.ts";
import { ownSettings } from "../lib/coordinators/stack/packaged.ts";
import { ownDeployment } from "../lib/runs/stack/deployment.ts";
import { StackEngine } from "../lib/runs/stack/engine.ts";

const engine = new StackEngine(ownDeployment());
const settings = ownSettings();

export const handler = settings ? deployedHandler(engine, settings) : sharedHandler(engine);
