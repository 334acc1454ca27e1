// The handler of the step function and of the task functions.

import { ownDeployment } from "../lib/engines/aws/deployment.ts";
import { machineHandler } from "../lib/engines/aws/handler.ts";
import { thisFunction } from "../lib/installation.ts";

export const handler = machineHandler(ownDeployment(), thisFunction()?.name);
