// What a deployed stack holds, as the stack itself tells its functions and the command line.
import * as v from "valibot";

/** The bucket's folder for windrow's own data. */
export const HOME_PREFIX = "_windrow";

/** What lies here expires, whether or not its job cleaned up. */
export const SCRATCH_PREFIX = `${HOME_PREFIX}/scratch`;

/** Starts the key of the stack's output that holds its Deployment. */
export const OUTPUT_PREFIX = "WindrowDeployment";

/** The variable in which a function finds its stack's Deployment. */
export const DEPLOYMENT_VARIABLE = "WINDROW_DEPLOYMENT";

export const Deployment = v.object({
  bucket: v.string(),
  /** Every state machine's ARN starts with this; the roles can reach no others. */
  machinePrefix: v.string(),
  /** The ARN of the role that state machines run as. */
  machineRole: v.string(),
  /** The functions' names. */
  functions: v.object({
    step: v.string(),
    node: v.string(),
    python: v.optional(v.string()),
    java: v.optional(v.string()),
  }),
  /** The most tasks that one job runs at once, the memory of each, and the queues' caps. */
  fleet: v.object({ workers: v.number(), megabytes: v.number(), queues: v.optional(v.record(v.string(), v.number())) }),
  /** Where events go, as properties. */
  events: v.optional(v.record(v.string(), v.string())),
});
export type Deployment = v.InferOutput<typeof Deployment>;

/** The Deployment of the stack that this function belongs to. */
export function ownDeployment(): Deployment {
  return v.parse(Deployment, JSON.parse(process.env[DEPLOYMENT_VARIABLE] ?? "null"));
}

/** A state machine's name ends its ARN. */
export const machineNameOf = (arn: string): string => arn.slice(arn.lastIndexOf(":") + 1);

/** What the ARNs of a state machine's executions start with. */
export const executionPrefixOf = (machineArn: string): string => machineArn.replace(":stateMachine:", ":execution:");
