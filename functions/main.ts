// The handler of the step function and of the task functions.
import { ownDeployment } from "../lib/engines/aws/deployment.ts";
import { machineHandler } from "../lib/engines/aws/handler.ts";

export const handler = machineHandler(ownDeployment(), process.env.AWS_LAMBDA_FUNCTION_NAME);
