// A user's own app, with a time limit of seconds and no Python. Its functions call AWS through `-c proxy=URL`, each
// under its own name, and the policy of each role is an output.
import { App, CfnOutput, Duration, Stack } from "aws-cdk-lib";
import { Function as LambdaFunction } from "aws-cdk-lib/aws-lambda";
import { Windrow } from "windrow/cdk";

const app = new App();
const context = (name) => app.node.getContext(name);
const stack = new Stack(app, context("stack"));
const windrow = new Windrow(stack, "Windrow", {
  python: false,
  coordinators: false,
  timeout: Duration.seconds(12),
  maxConcurrency: 4,
});
windrow.addWorkflow("Job", { app: context("job"), properties: { "mapred.reduce.tasks": "2", weight: "1" } }).onUpload({
  prefix: "to do/",
  suffix: ".txt",
  output: "done",
});
windrow.addCoordinator("Hourly", { app: context("coordinator"), properties: { bucket: windrow.bucket.bucketName } });
new CfnOutput(stack, "Bucket", { value: windrow.bucket.bucketName });

function outputPolicy(name, role) {
  const { document } = role.node.findChild("DefaultPolicy");
  new CfnOutput(stack, `${name}Policy`, { value: stack.toJsonString(document.toJSON().Statement) });
}

outputPolicy("machine", windrow.node.findChild("Functions").machineRole);
for (const each of stack.node.findAll().filter((construct) => construct instanceof LambdaFunction)) {
  each.addEnvironment("AWS_ENDPOINT_URL", context("proxy"));
  each.addEnvironment("AWS_ENDPOINT_URL_S3", context("proxy"));
  each.addEnvironment("AWS_SDK_UA_APP_ID", each.node.id);
  outputPolicy(each.node.id, each.role);
}
