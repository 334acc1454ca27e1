// What the Python and Java functions start in place of their own runtimes.
import { serveInvocations } from "../lib/engines/aws/runtime-api.ts";
import { handler } from "./main.ts";

await serveInvocations(handler);
