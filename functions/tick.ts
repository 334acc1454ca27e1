// The handler of the functions that tick coordinators.
import { deployedHandler, sharedHandler } from "../lib/engines/aws/coordinators/handler.ts";
import { ownDeployment } from "../lib/engines/aws/deployment.ts";
import { AwsEngine } from "../lib/engines/aws/engine.ts";
import { ownTickerSettings } from "../lib/engines/aws/function-settings.ts";

const engine = new AwsEngine(ownDeployment());
const settings = ownTickerSettings();

export const handler = settings ? deployedHandler(engine, settings) : sharedHandler(engine);
