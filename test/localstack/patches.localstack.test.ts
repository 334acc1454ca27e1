import { randomUUID } from "node:crypto";
import { CloudFormation } from "@aws-sdk/client-cloudformation";
import { Lambda } from "@aws-sdk/client-lambda";
import { SFN } from "@aws-sdk/client-sfn";
import { expect, onTestFinished, test, vi } from "vitest";
import { useBucket } from "../support/buckets.ts";
import { EVALUATOR, zipOf } from "./lambda.ts";

const { Bucket, s3 } = useBucket();

async function uploaded(files) {
  const Key = randomUUID();
  await s3.putObject({ Bucket, Key, Body: zipOf(files) });
  return { S3Bucket: Bucket, S3Key: Key };
}

test("a stack's function gets the /tmp that it asks for, and a new layer when the stack is updated", async () => {
  const [cloudFormation, lambda, name] = [new CloudFormation(), new Lambda(), `test-${randomUUID()}`];
  const Properties = {
    FunctionName: name,
    Role: "arn:aws:iam::000000000000:role/test",
    Runtime: "nodejs22.x",
    Handler: "index.handler",
    Timeout: 120,
    Code: await uploaded(EVALUATOR),
    Layers: [{ Ref: "Layer" }],
    EphemeralStorage: { Size: 2048 },
  };
  const isSettled = async () =>
    !(await cloudFormation.describeStacks({ StackName: name })).Stacks[0].StackStatus.endsWith("IN_PROGRESS") &&
    (await lambda.getFunctionConfiguration({ FunctionName: name })).LastUpdateStatus === "Successful";

  async function wordAfter(deploy, word) {
    const Content = await uploaded({ "bin/word": `printf ${word}` });
    const Resources = {
      Layer: { Type: "AWS::Lambda::LayerVersion", Properties: { Content } },
      Function: { Type: "AWS::Lambda::Function", Properties },
    };
    await cloudFormation[deploy]({ StackName: name, TemplateBody: JSON.stringify({ Resources }) });
    await vi.waitUntil(isSettled, { timeout: 120_000, interval: 250 });
    const code = `return require("child_process").execSync("word").toString()`;
    return JSON.parse(
      (await lambda.invoke({ FunctionName: name, Payload: JSON.stringify({ code }) })).Payload.transformToString(),
    );
  }

  onTestFinished(() => cloudFormation.deleteStack({ StackName: name }));
  expect(await wordAfter("createStack", "old")).toBe("old");
  expect((await lambda.getFunctionConfiguration({ FunctionName: name })).EphemeralStorage.Size).toBe(2048);
  expect(await wordAfter("updateStack", "new")).toBe("new");
});

const sfn = new SFN({ maxAttempts: 1 });

async function startExecution(StartAt, States) {
  const { stateMachineArn } = await sfn.createStateMachine({
    name: `test-${randomUUID()}`,
    roleArn: "arn:aws:iam::000000000000:role/test",
    definition: JSON.stringify({ StartAt, States }),
  });
  return (await sfn.startExecution({ stateMachineArn })).executionArn;
}

async function statusOnceStopped(executionArn) {
  await sfn.stopExecution({ executionArn });
  return (await sfn.describeExecution({ executionArn })).status;
}

test("an execution can be stopped the moment that it has started", async () => {
  // Long enough that LocalStack is still parsing it when the stop arrives.
  const waits = Array.from({ length: 100 }, (_, n) => [`s${n}`, { Type: "Wait", Seconds: 60, Next: `s${n + 1}` }]);
  const executionArn = await startExecution("s0", { ...Object.fromEntries(waits), s100: { Type: "Succeed" } });
  expect(await statusOnceStopped(executionArn)).toBe("ABORTED");
});

test("an execution can be stopped while it waits for a token", async () => {
  const { activityArn } = await sfn.createActivity({ name: `test-${randomUUID()}` });
  const executionArn = await startExecution("wait", { wait: { Type: "Task", Resource: activityArn, End: true } });
  await sfn.getActivityTask({ activityArn });
  expect(await statusOnceStopped(executionArn)).toBe("ABORTED");
});
