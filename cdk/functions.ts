// The stack's Lambda functions. All of them run the one bundle in dist/lambda.

import { Duration, Names, RemovalPolicy, Size, Stack, Validations } from "aws-cdk-lib";
import type { Role } from "aws-cdk-lib/aws-iam";
import * as lambda from "aws-cdk-lib/aws-lambda";
import { LogGroup, RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Construct } from "constructs";
import { DEPLOYMENT_VARIABLE, type Deployment } from "../lib/engines/aws/deployment.ts";
import { builtFile } from "../lib/installation.ts";
import { parseQueues } from "../lib/mapreduce/queues.ts";
import { equipActions } from "./actions.ts";
import { eventSettings, puttingEvents } from "./monitoring.ts";
import { createNodeLayer, NODE_LAYER_VARIABLES } from "./node-layer.ts";
import { assetFolder, perform } from "./perform.ts";
import { arnOf, creatingMachines, runningWorkflows, startingRuns, wakingRuns } from "./permissions.ts";
import type { WindrowProps } from "./props.ts";
import { allow, createRole, DataRoles } from "./roles.ts";

const LONGEST = Duration.minutes(15);

/** Lambda's own start-up code, which these functions never run, is what would add the layers' packages. */
const PYTHONPATH = "/opt/python:/var/runtime";

type FunctionProps = Partial<lambda.FunctionProps> & { role: Role };

export class Functions extends Construct {
  /** What the names of the stack's functions and state machines start with. */
  readonly prefix: string;
  readonly deployment: Deployment;
  readonly machineRole: Role;
  readonly roles = new DataRoles();
  readonly logGroup: LogGroup;

  readonly #architecture: lambda.Architecture;
  readonly #code = lambda.Code.fromAsset(builtFile("lambda"));

  constructor(scope: Construct, bucket: IBucket, props: WindrowProps) {
    super(scope, "Functions");
    this.prefix = `${Names.uniqueResourceName(scope, { maxLength: 32 })}-`;
    this.#architecture = props.architecture ?? lambda.Architecture.X86_64;
    this.logGroup = new LogGroup(this, "Logs", {
      retention: props.logRetention ?? RetentionDays.ONE_MONTH,
      removalPolicy: RemovalPolicy.DESTROY,
    });
    this.machineRole = createRole(this, "MachineRole", "states");
    this.deployment = this.#describe(bucket, props);
    allow(this.machineRole, runningWorkflows(this, this.deployment, bucket));
    this.roles.addBucket(bucket, "read and write");

    const role = this.driverRole(this, "StepRole");
    allow(role, [...wakingRuns(this.deployment), puttingEvents(this, props)]);
    const environment = equipActions(role, props);
    this.#createNamed("step", { role, environment, memorySize: 1024 });
    this.#createTaskFunctions(props);
  }

  /** A function that knows its stack, and logs with the others. */
  create(scope: Construct, id: string, props: FunctionProps): lambda.Function {
    this.logGroup.grantWrite(props.role);
    const created = new lambda.Function(scope, id, {
      runtime: lambda.Runtime.NODEJS_24_X,
      code: this.#code,
      handler: "main.handler",
      architecture: this.#architecture,
      logGroup: this.logGroup,
      ...props,
      timeout: props.timeout ?? LONGEST,
      environment: { ...props.environment, [DEPLOYMENT_VARIABLE]: Stack.of(this).toJsonString(this.deployment) },
    });
    Validations.of(created).acknowledge({
      id: "AwsSolutions-L1",
      reason: "The runtimes are pinned, so that upgrading CDK does not change what users' programs run on.",
    });
    return created;
  }

  /** Functions have fixed names, since each must be told the names of all, its own among them. */
  #describe(bucket: IBucket, props: WindrowProps): Deployment {
    const { python = true, java = false, maxConcurrency = 500, memorySize = 2048 } = props;
    const { prefix } = this;
    const queues = Object.entries(props.queues ?? {}).map(([name, cap]) => `${name}=${cap}`);
    return {
      bucket: bucket.bucketName,
      machinePrefix: arnOf(this, "states", "stateMachine", prefix),
      machineRole: this.machineRole.roleArn,
      functions: {
        step: `${prefix}step`,
        node: `${prefix}node`,
        ...(python && { python: `${prefix}python` }),
        ...(java && { java: `${prefix}java` }),
      },
      fleet: { workers: maxConcurrency, megabytes: memorySize, queues: parseQueues(queues.join()) },
      events: eventSettings(props),
    };
  }

  #createTaskFunctions(props: WindrowProps): void {
    const task = {
      role: this.roles.create(this, "TaskRole"),
      memorySize: this.deployment.fleet.megabytes,
      ephemeralStorageSize: props.ephemeralStorageSize ?? Size.gibibytes(10),
      timeout: props.timeout,
      layers: props.layers,
      environment: props.environment,
    };
    this.#createNamed("node", task);

    const { python, java } = this.deployment.functions;
    if (!python && !java) return;
    const withNode = {
      ...task,
      layers: [...(props.layers ?? []), createNodeLayer(this, this.#architecture)],
      environment: { ...props.environment, ...NODE_LAYER_VARIABLES },
    };
    if (python) {
      const environment = { PYTHONPATH, ...withNode.environment };
      this.#createNamed("python", { ...withNode, runtime: lambda.Runtime.PYTHON_3_13, environment });
    }
    if (java) {
      const code = lambda.Code.fromAsset(perform(this, "packageJavaFunction", assetFolder()));
      // A Java driver submits jobs of its own.
      const role = this.driverRole(this, "JavaRole");
      this.#createNamed("java", { ...withNode, runtime: lambda.Runtime.JAVA_21, code, role });
    }
  }

  #createNamed(name: keyof Deployment["functions"], props: FunctionProps): void {
    this.create(this, name, { ...props, functionName: this.deployment.functions[name] });
  }

  /** The role of a function that starts runs. */
  driverRole(scope: Construct, id: string): Role {
    return this.roles.create(scope, id, [...startingRuns(this.deployment), ...creatingMachines(this.deployment)]);
  }
}
