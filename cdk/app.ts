// The app that `npx cdk deploy` deploys from a clone. It takes `-c stack=NAME`, `-c java=true` and `-c python=false`.
import { fileURLToPath } from "node:url";
import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { Windrow } from "./index.ts";

const app = new App();

function flag(name: string): boolean | undefined {
  const value: unknown = app.node.tryGetContext(name);
  if (value === undefined) return undefined;
  if (!/^(true|false)$/.test(`${value}`)) throw new Error(`Write -c ${name}=true or -c ${name}=false.`);
  return `${value}` === "true";
}

const stack = new Stack(app, app.node.tryGetContext("stack") ?? "Windrow");
const windrow = new Windrow(stack, "Windrow", { python: flag("python"), java: flag("java") });

const wordCount = windrow
  .addWorkflow("WordCount", { app: fileURLToPath(new URL("../examples/word-count", import.meta.url)) })
  .onUpload({ prefix: "uploads/", output: "results/" });

new CfnOutput(stack, "Bucket", { value: windrow.bucket.bucketName });
new CfnOutput(stack, "WordCountStart", { value: wordCount.startFunction.functionName });
