import { dirname, join } from "node:path";
import { Lazy, Stack, Validations } from "aws-cdk-lib";
import { Code, type IFunction, LayerVersion } from "aws-cdk-lib/aws-lambda";
import { CfnStateMachine, type IStateMachine, StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Construct } from "constructs";
import { STARTER_VARIABLES } from "../lib/engines/aws/function-settings.ts";
import type { UploadTrigger } from "../lib/engines/aws/upload-keys.ts";
import type { Properties } from "../lib/hadoop/configuration.ts";
import type { Functions } from "./functions.ts";
import { assetFolder, perform } from "./perform.ts";
import { startingRuns } from "./permissions.ts";
import type { UploadProps, WorkflowProps } from "./props.ts";
import { type Triggers, triggerOf } from "./triggers.ts";

/** A workflow that is part of a stack. */
export interface Workflow {
  /** For metrics and alarms. Start runs through `startFunction`, which makes their records first. */
  readonly stateMachine: IStateMachine;
  /** Invoked with `{ "properties": { … } }`, it starts a run and answers `{ "runs": [ID] }`. */
  readonly startFunction: IFunction;
  /** Runs the workflow for each object put in the bucket, with `${input}` the object and `${output}` a folder. */
  onUpload(props: UploadProps): Workflow;
}

/** @internal */
export interface WorkflowContext {
  functions: Functions;
  triggers: Triggers;
}

/** The folder of the layer that holds the package. */
const FOLDER = "workflow";

/** @internal */
export class DeployedWorkflow extends Construct implements Workflow {
  readonly stateMachine: IStateMachine;
  readonly startFunction: IFunction;
  readonly #folder = join(assetFolder(), FOLDER);
  readonly #properties: Properties;
  readonly #triggers: UploadTrigger[] = [];

  constructor(
    scope: Construct,
    id: string,
    { app, properties = {} }: WorkflowProps,
    private readonly context: WorkflowContext,
  ) {
    super(scope, id);
    this.#properties = properties;
    const stepFunction = context.functions.deployment.functions.step;
    this.stateMachine = this.#createMachine(
      perform(this, "packageWorkflow", app, this.#folder, properties, stepFunction),
    );
    this.startFunction = this.#createStarter();
  }

  onUpload(props: UploadProps): Workflow {
    const trigger = triggerOf(this, props);
    const writes = perform(this, "dryRunUpload", this.#folder, this.#properties, trigger);
    this.context.triggers.add(this, this.startFunction, trigger, writes);
    this.#triggers.push(trigger);
    return this;
  }

  #createMachine(definitionString: string): IStateMachine {
    const { functions } = this.context;
    const machine = new CfnStateMachine(this, "Machine", {
      stateMachineName: `${functions.prefix}${this.node.id.replace(/\W/g, "").slice(0, 32)}-${this.node.addr.slice(-8)}`,
      roleArn: functions.deployment.machineRole,
      definitionString,
    });
    // It calls the functions by name, which CloudFormation cannot see.
    machine.node.addDependency(functions);
    const reason = "Step Functions keeps each execution's history, and the bucket keeps each run's records.";
    Validations.of(machine).acknowledge({ id: "AwsSolutions-SF1", reason }, { id: "AwsSolutions-SF2", reason });
    return StateMachine.fromStateMachineArn(this, "MachineReference", machine.attrArn);
  }

  #createStarter(): IFunction {
    const { functions, triggers } = this.context;
    // It kills the runs of uploads that have been replaced, and so cleans up wherever their jobs write.
    const role = functions.roles.create(this, "Role", startingRuns(functions.deployment));
    const settings = {
      machine: this.stateMachine.stateMachineArn,
      properties: this.#properties,
      triggers: this.#triggers,
    };
    return functions.create(this, "Start", {
      handler: "start.handler",
      role,
      memorySize: 512,
      layers: [new LayerVersion(this, "Application", { code: Code.fromAsset(dirname(this.#folder)) })],
      deadLetterQueue: triggers.undelivered,
      environment: {
        [STARTER_VARIABLES.folder]: `/opt/${FOLDER}`,
        // Lazy, for the triggers that are still to be added.
        [STARTER_VARIABLES.settings]: Lazy.string({ produce: () => Stack.of(this).toJsonString(settings) }),
      },
    });
  }
}
