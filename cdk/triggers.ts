import { Duration, Token } from "aws-cdk-lib";
import { Match, Rule } from "aws-cdk-lib/aws-events";
import { LambdaFunction } from "aws-cdk-lib/aws-events-targets";
import type { IFunction } from "aws-cdk-lib/aws-lambda";
import type { Bucket } from "aws-cdk-lib/aws-s3";
import { Queue } from "aws-cdk-lib/aws-sqs";
import type { Construct } from "constructs";
import { spellingsOf, type UploadTrigger } from "../lib/engines/aws/upload-keys.ts";
import { sendEventsToEventBridge } from "./bucket.ts";
import type { UploadProps } from "./props.ts";
import { type NamedTrigger, objectionTo } from "./trigger-checks.ts";

/** The upload triggers of all a stack's workflows, which must be looked at together to see a loop. */
export class Triggers {
  readonly #all: NamedTrigger[] = [];
  #undelivered?: Queue;

  constructor(
    private readonly scope: Construct,
    private readonly bucket: Bucket,
  ) {}

  /** Keeps the events that could not start their run. */
  get undelivered(): Queue {
    this.#undelivered ??= new Queue(this.scope, "Undelivered", {
      enforceSSL: true,
      retentionPeriod: Duration.days(14),
    });
    return this.#undelivered;
  }

  /** Sends the uploads under a prefix to `target`, which makes the exact choice among them. */
  add(workflow: Construct, target: IFunction, trigger: UploadTrigger, writes: string[]): void {
    const named = { ...trigger, workflow: workflow.node.id, writes };
    const objection = objectionTo(named, this.#all);
    if (objection) throw refusal(workflow, trigger, objection);
    this.#all.push(named);

    sendEventsToEventBridge(this.bucket);
    new Rule(workflow, `Upload${this.#all.filter((each) => each.workflow === named.workflow).length}`, {
      eventPattern: {
        source: ["aws.s3"],
        detailType: ["Object Created"],
        detail: {
          bucket: { name: [this.bucket.bucketName] },
          object: { key: Match.anyOf(...spellingsOf(trigger.prefix).map((spelling) => Match.prefix(spelling))) },
        },
      },
      targets: [new LambdaFunction(target, { deadLetterQueue: this.undelivered })],
    });
  }
}

/** Fills in the defaults. */
export function triggerOf(workflow: Construct, props: UploadProps): UploadTrigger {
  const { prefix = "", suffix = "", output = "results/" } = props;
  const trigger = { prefix, suffix, output: output.replace(/([^/])$/, "$1/") };
  if (!Token.isUnresolved(prefix + suffix + output)) return trigger;
  throw refusal(
    workflow,
    trigger,
    "its prefix, suffix and output are checked at synth, so they cannot hold CDK tokens.",
  );
}

const refusal = (workflow: Construct, { prefix }: UploadTrigger, reason: string) =>
  new Error(`${workflow.node.path} cannot run on uploads under "${prefix}": ${reason}`);
