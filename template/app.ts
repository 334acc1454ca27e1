import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { Windrow } from "windrow/cdk";

const app = new App();
const stack = new Stack(app, app.node.tryGetContext("stack") ?? "Windrow");
const windrow = new Windrow(stack, "Windrow");

// An object put at uploads/KEY gives results/KEY/part-*.
windrow.addWorkflow("Job", { app: "job.ts" }).onUpload({ prefix: "uploads/" });

new CfnOutput(stack, "Bucket", { value: windrow.bucket.bucketName });
