// Everything that windrow's roles may do. LocalStack enforces none of it, so a test checks it against a recorded run.
import { ArnFormat, Stack } from "aws-cdk-lib";
import { PolicyStatement } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { type Deployment, executionPrefixOf, SCRATCH_PREFIX } from "../lib/engines/aws/deployment.ts";

const statement = (actions: string[], ...resources: string[]) => new PolicyStatement({ actions, resources });

export const reading = (bucket: IBucket) => [
  statement(["s3:GetObject"], bucket.arnForObjects("*")),
  // Without this, S3 answers 403 for a key that does not exist.
  statement(["s3:ListBucket"], bucket.bucketArn),
];

export const writing = (bucket: IBucket) => [
  statement(["s3:PutObject", "s3:DeleteObject", "s3:AbortMultipartUpload"], bucket.arnForObjects("*")),
  statement(["s3:ListBucketMultipartUploads"], bucket.bucketArn),
];

const executing = ({ machinePrefix }: Deployment) => [
  statement(["states:StartExecution"], `${machinePrefix}*`),
  statement(["states:DescribeExecution", "states:StopExecution"], `${executionPrefixOf(machinePrefix)}*`),
];

/** Whoever starts or ends a run hands its notifications to the step function. */
export function startingRuns(deployment: Deployment): PolicyStatement[] {
  const stepFunction = deployment.machinePrefix
    .replace(":states:", ":lambda:")
    .replace(/:stateMachine:.*/, `:function:${deployment.functions.step}`);
  return [...executing(deployment), statement(["lambda:InvokeFunction"], stepFunction)];
}

/** Which sub-workflow runs, or which job a Java driver submits, is known only at run time. */
export const creatingMachines = ({ machinePrefix, machineRole }: Deployment) => [
  statement(["states:CreateStateMachine"], `${machinePrefix}*`),
  statement(["iam:PassRole"], machineRole),
];

/** For a run that is resumed just as it comes to a halt. */
export const wakingRuns = ({ machinePrefix }: Deployment) => [
  statement(["states:SendTaskSuccess"], `${machinePrefix}*`),
];

/** What a compiled workflow does. CDK cannot derive this from a definition that is given as text. */
export const runningWorkflows = (scope: Construct, deployment: Deployment, bucket: IBucket) => [
  statement(
    ["lambda:InvokeFunction"],
    ...Object.values(deployment.functions).map((name) => arnOf(scope, "lambda", "function", name)),
  ),
  // A Distributed Map runs its children as executions, reads its items from scratch and writes its results there.
  ...executing(deployment),
  statement(
    ["s3:GetObject", "s3:PutObject", "s3:ListMultipartUploadParts", "s3:AbortMultipartUpload"],
    bucket.arnForObjects(`${SCRATCH_PREFIX}/*`),
  ),
];

export function arnOf(scope: Construct, service: string, resource: string, resourceName: string): string {
  return Stack.of(scope).formatArn({ service, resource, resourceName, arnFormat: ArnFormat.COLON_RESOURCE_NAME });
}
