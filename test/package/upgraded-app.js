// A user's app, which is deployed first with an earlier release and then with this one.
import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { Windrow } from "windrow/cdk";

const app = new App();
const stack = new Stack(app, app.node.getContext("stack"));
const folder = app.node.getContext("folder");
const windrow = new Windrow(stack, "Windrow", { python: false });
windrow.addWorkflow("Job", { app: `${folder}/job.ts` }).onUpload({ prefix: "incoming/" });
windrow.addCoordinator("Hourly", { app: folder });
new CfnOutput(stack, "Bucket", { value: windrow.bucket.bucketName });
