import { CfnOutput, RemovalPolicy, Stack } from "aws-cdk-lib";
import type { Alarm, Dashboard } from "aws-cdk-lib/aws-cloudwatch";
import type { ILogGroup } from "aws-cdk-lib/aws-logs";
import type { Bucket, IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { OUTPUT_PREFIX } from "../lib/engines/aws/deployment.ts";
import { createBucket } from "./bucket.ts";
import { type Coordinator, DeployedCoordinator } from "./coordinator.ts";
import { Functions } from "./functions.ts";
import { Monitoring } from "./monitoring.ts";
import type { CoordinatorProps, WindrowProps, WorkflowProps } from "./props.ts";
import { createTicker, type TickerSurroundings } from "./ticker.ts";
import { Triggers } from "./triggers.ts";
import { DeployedWorkflow, type Workflow } from "./workflow.ts";

/** A bucket, and the functions and roles that run any workflow. Nothing stays running while it is idle. */
export class Windrow extends Construct {
  /** Stands in for HDFS: a workflow's `/p` is the key `p`. */
  readonly bucket: Bucket;
  /** Where every function logs. */
  readonly logGroup: ILogGroup;
  /** Goes off when a run fails or comes to a kill node. It tells nobody until it is given an action. */
  readonly failureAlarm?: Alarm;
  readonly dashboard?: Dashboard;

  readonly #functions: Functions;
  readonly #triggers: Triggers;
  readonly #ticking: TickerSurroundings;

  constructor(scope: Construct, id: string, props: WindrowProps = {}) {
    super(scope, id);
    this.bucket = createBucket(this, props.removalPolicy ?? RemovalPolicy.RETAIN);
    this.#functions = new Functions(this, this.bucket, props);
    this.#triggers = new Triggers(this, this.bucket);
    this.#ticking = { functions: this.#functions, bucket: this.bucket, props };
    if (props.coordinators ?? true) {
      createTicker(new Construct(this, "Coordinators"), this.#ticking, [{ suffix: "_SUCCESS" }]);
    }
    this.logGroup = this.#functions.logGroup;
    const monitoring = props.monitoring === false ? undefined : new Monitoring(this, this.#functions.deployment);
    this.failureAlarm = monitoring?.failureAlarm;
    this.dashboard = monitoring?.dashboard;
    new CfnOutput(this, "Deployment", {
      key: OUTPUT_PREFIX + this.node.addr.slice(-8),
      description: "Read by windrow run --stack",
      value: Stack.of(this).toJsonString(this.#functions.deployment),
    });
  }

  /** Makes a workflow part of the stack. It is checked and compiled now, so a mistake in it stops the synth. */
  addWorkflow(id: string, props: WorkflowProps): Workflow {
    return new DeployedWorkflow(this, id, props, { functions: this.#functions, triggers: this.#triggers });
  }

  /** Makes a coordinator or a bundle part of the stack, while it stays in the app. A mistake in it stops the synth. */
  addCoordinator(id: string, props: CoordinatorProps): Coordinator {
    return new DeployedCoordinator(this, id, props, this.#ticking);
  }

  /** Lets workflows read `s3://` paths in another bucket. */
  allowReading(bucket: IBucket): void {
    this.#functions.roles.addBucket(bucket, "read");
  }

  /** Lets workflows read, write and delete `s3://` paths in another bucket. */
  allowWriting(bucket: IBucket): void {
    this.#functions.roles.addBucket(bucket, "read and write");
  }
}
