// The part of Amazon States Language that the compiler emits and the runner interprets: JSONPath only, no variables.

export type Json = null | boolean | number | string | Json[] | { [field: string]: Json };

/** `$` or `$$`, then field names with a dot before each. */
export type Path = `$${string}`;

/** An object whose fields, where their names end in `.$`, are paths to be looked up. */
export type Template = { [field: string]: Json };

export interface StateMachine {
  Comment?: string;
  StartAt: string;
  States: Record<string, State>;
}

export type State = TaskState | ChoiceState | WaitState | MapState | ParallelState | SucceedState | FailState;

export const INVOKE = "arn:aws:states:::lambda:invoke";
export const INVOKE_AND_WAIT = "arn:aws:states:::lambda:invoke.waitForTaskToken";

type Exit = { Next: string } | { End: true };

interface Work {
  /** The field of the input that gets the result. Null drops the result; left out, it replaces the input. */
  ResultPath?: Path | null;
  OutputPath?: Path;
  Retry?: Retrier[];
  Catch?: Catcher[];
}

export interface Retrier {
  ErrorEquals: string[];
  MaxAttempts: number;
  IntervalSeconds: number;
  BackoffRate: number;
  MaxDelaySeconds?: number;
  JitterStrategy?: "FULL";
}

export interface Catcher {
  ErrorEquals: string[];
  ResultPath: Path;
  Next: string;
}

export type TaskState = Work &
  Exit & {
    Type: "Task";
    Resource: typeof INVOKE | typeof INVOKE_AND_WAIT;
    Parameters: ({ FunctionName: string } | { "FunctionName.$": Path }) & { Payload: Template };
  };

export interface ChoiceState {
  Type: "Choice";
  Choices: { Variable: Path; StringEquals: string; Next: string }[];
  Default: string;
}

export interface WaitState {
  Type: "Wait";
  SecondsPath: Path;
  Next: string;
}

export type MapState = Work &
  Exit & { Type: "Map"; ItemSelector: Template; MaxConcurrencyPath: Path } & (InlineMap | DistributedMap);

interface InlineMap {
  ItemsPath: Path;
  ItemProcessor: StateMachine & { ProcessorConfig: { Mode: "INLINE" } };
}

interface DistributedMap {
  ItemReader: { Resource: "arn:aws:states:::s3:getObject"; ReaderConfig: { InputType: "JSON" }; Parameters: Template };
  ItemProcessor: StateMachine & { ProcessorConfig: { Mode: "DISTRIBUTED"; ExecutionType: "STANDARD" } };
  ResultWriter: { Resource: "arn:aws:states:::s3:putObject"; Parameters: Template };
}

export type ParallelState = Work & Exit & { Type: "Parallel"; Branches: StateMachine[] };

export interface SucceedState {
  Type: "Succeed";
}

export interface FailState {
  Type: "Fail";
  Error: string;
  CausePath?: Path;
}
