import { randomUUID } from "node:crypto";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { openEngine } from "../../../lib/engines/open.ts";
import { mostAtOnce, queuedJob } from "../../support/queues.ts";
import { startReceiver } from "../../support/receiver.ts";
import { eventually, stack } from "../../support/stack.ts";
import { runToEnd } from "../../support/workflows.ts";

const engine = await openEngine({ stack: stack.name });
afterAll(() => engine.close());

/** Calls an API for which the project has no client. LocalStack checks no signature. */
async function call(target, input) {
  const version = target.startsWith("AmazonSQS") ? "1.0" : "1.1";
  const headers = { "x-amz-target": target, "content-type": `application/x-amz-json-${version}` };
  const response = await fetch(process.env.AWS_ENDPOINT_URL, { method: "POST", headers, body: JSON.stringify(input) });
  const reply = await response.text();
  if (!response.ok) throw new Error(reply);
  return JSON.parse(reply || "{}");
}

/** Gives a function that gives all of windrow's events so far. */
async function collectEvents() {
  const name = `events-${randomUUID()}`;
  const { QueueUrl } = await call("AmazonSQS.CreateQueue", { QueueName: name });
  await call("AWSEvents.PutRule", { Name: name, EventPattern: JSON.stringify({ source: ["windrow"] }) });
  await call("AWSEvents.PutTargets", {
    Rule: name,
    Targets: [{ Id: "q", Arn: `arn:aws:sqs:us-east-1:000000000000:${name}` }],
  });
  onTestFinished(() => call("AWSEvents.DisableRule", { Name: name }));
  const events = new Map();
  return async () => {
    const { Messages = [] } = await call("AmazonSQS.ReceiveMessage", { QueueUrl, MaxNumberOfMessages: 10 });
    for (const { MessageId, Body } of Messages) events.set(MessageId, JSON.parse(Body));
    return [...events.values()];
  };
}

/** LocalStack gives each function a log group of its own, whatever the stack asks for. */
async function metricsOf({ id, created: startTime }) {
  const logGroupName = `/aws/lambda/${engine.functions.step}`;
  const { events } = await call("Logs_20140328.FilterLogEvents", { logGroupName, startTime });
  const lines = events.map(({ message }) => message).filter((line) => line.startsWith('{"_aws"') && line.includes(id));
  return lines.map((line) => JSON.parse(line));
}

test("runs on a stack share their queue, and one is told to a URL, to EventBridge and to CloudWatch", async () => {
  const [{ url, paths }, events] = await Promise.all([startReceiver(), collectEvents()]);
  const properties = {
    "windrow.queues": "slow=1",
    "windrow.events.bus": "default",
    "oozie.wf.workflow.notification.url": `${url}/$status`,
  };
  const [run, rival] = await Promise.all(
    [properties, { "windrow.queues": "slow=1" }].map((each) =>
      runToEnd(engine, ...queuedJob("slow", { properties: each })),
    ),
  );
  expect(await mostAtOnce([run, rival])).toBe(1);

  await eventually(() => expect(paths.toSorted()).toEqual(["/RUNNING", "/SUCCEEDED"]));
  const detail = { id: run.id, appName: "test", eventStatus: "SUCCESS", startTime: run.started, endTime: run.ended };
  await eventually(async () =>
    expect(await events()).toContainEqual(
      expect.objectContaining({ "detail-type": "Workflow Status Change", detail: expect.objectContaining(detail) }),
    ),
  );
  await eventually(async () =>
    expect(await metricsOf(run)).toMatchObject([
      {
        _aws: { CloudWatchMetrics: [{ Namespace: "Windrow", Dimensions: [["Deployment"]] }] },
        RunsSucceeded: 1,
        RunsFailed: 0,
      },
    ]),
  );
});
