// The handler of the function that starts a workflow which is part of the stack.
import { ownDeployment } from "../lib/runs/stack/deployment.ts";
import { startHandler } from "../lib/runs/stack/starter.ts";
import { ownStarterSettings } from "../lib/runs/stack/starter-settings.ts";

export const handler = startHandler(ownDeployment(), ownStarterSettings());
