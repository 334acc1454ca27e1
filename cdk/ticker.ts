import { Duration } from "aws-cdk-lib";
import { Rule, Schedule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { FunctionOptions, IFunction } from "aws-cdk-lib/aws-lambda";
import type { Bucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { WAKE_SUFFIX } from "../lib/workflows/runs/run-folder.ts";
import { equipActions } from "./actions.ts";
import { sendEventsToEventBridge } from "./bucket.ts";
import type { KeyPattern } from "./coordinator-packaging.ts";
import type { Functions } from "./functions.ts";
import type { WindrowProps } from "./props.ts";

export interface TickerSurroundings {
  functions: Functions;
  bucket: Bucket;
  props: WindrowProps;
}

/** A function that ticks each minute, when an object that matches one of `keys` is made, and when a workflow ends. */
export function createTicker(
  scope: Construct,
  { functions, bucket, props }: TickerSurroundings,
  keys: KeyPattern[],
  { layers, environment }: Pick<FunctionOptions, "layers" | "environment"> = {},
): IFunction {
  const role = functions.driverRole(scope, "Role");
  const ticker = functions.create(scope, "Tick", {
    handler: "tick.handler",
    role,
    memorySize: 512,
    timeout: Duration.minutes(5),
    layers,
    // It mails the alerts of SLAs.
    environment: { ...equipActions(role, props), ...environment },
  });

  // A tick that is lost is made up for by the next, so none is kept.
  const targets = [new LambdaFunction(ticker, { maxEventAge: Duration.minutes(1) })];
  const schedule = new Rule(scope, "Schedule", { schedule: Schedule.rate(Duration.minutes(1)), targets });
  sendEventsToEventBridge(bucket);
  const wake = new Rule(scope, "Wake", {
    eventPattern: {
      source: ["aws.s3"],
      detailType: ["Object Created"],
      detail: { bucket: { name: [bucket.bucketName] }, object: { key: [{ suffix: WAKE_SUFFIX }, ...keys] } },
    },
    targets,
  });
  // A tick starts workflows, which call the functions by name.
  for (const rule of [schedule, wake]) rule.node.addDependency(functions);
  return ticker;
}
