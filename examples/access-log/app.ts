import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { Windrow } from "windrow/cdk";

const stack = new Stack(new App(), "AccessLog");
const windrow = new Windrow(stack, "Windrow", { python: false });

windrow.addWorkflow("Report", { app: "job.ts" }).onUpload({ prefix: "logs/", output: "reports/" });

new CfnOutput(stack, "Bucket", { value: windrow.bucket.bucketName });
