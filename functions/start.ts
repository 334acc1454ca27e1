// The handler of the function that starts a workflow which is part of the stack.
import { ownDeployment } from "../lib/engines/aws/deployment.ts";
import { ownStarterSettings } from "../lib/engines/aws/function-settings.ts";
import { startHandler } from "../lib/engines/aws/starter.ts";

export const handler = startHandler(ownDeployment(), ownStarterSettings());
