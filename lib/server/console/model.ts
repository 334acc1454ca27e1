// What the console's routes give its page. Times are milliseconds since 1970. Browser code imports nothing else.

export type OozieJobType = "wf" | "coord" | "bundle";

export interface JobRow {
  id: string;
  name: string;
  user: string;
  status: string;
  parent?: string;
  created: number;
  started?: number;
  ended?: number;
}

export interface JobList {
  jobs: JobRow[];
  pageSize: number;
  total: number;
  /** How many jobs each status would give, with the other filters as they are. */
  tally: Record<string, number>;
}

interface Job extends JobRow {
  /** Whether the caller may. */
  mayChange: boolean;
  properties: Record<string, string>;
  /** Absent from a job that was given on the command line. */
  definition?: string;
}

export interface RunView extends Job {
  type: "wf";
  rerun: number;
  message?: string;
  nodes: NodeView[];
  /** The status of each node that the run has come to, of whatever kind. */
  reached: Record<string, string>;
}

export interface NodeView {
  name: string;
  type: string;
  status: string;
  started: number;
  ended?: number;
  attempts: number;
  transition?: string;
  error?: string;
  notes: string[];
  /** The ids of the runs that it started. */
  children: string[];
  progress: { kind: string; done: number; count: number }[];
  counters?: Record<string, Record<string, number>>;
  cost?: CostView;
}

export interface CostView {
  tasks: number;
  gigabyteSeconds: number;
  requests: number;
  transitions: number;
  dollars: number;
}

export interface CoordinatorView extends Job {
  type: "coord";
  concurrency: number;
  /** The nominal time of the next action to be made, if there is to be one. */
  next?: number;
  /** How many actions have been made. */
  total: number;
  /** A page of them, oldest first. */
  actions: ActionView[];
  pageSize: number;
  /** On whichever page. */
  waiting: ActionView[];
}

export interface ActionView {
  number: number;
  status: string;
  nominal: number;
  missing: string[];
  run?: string;
  message?: string;
}

export interface BundleView extends Job {
  type: "bundle";
  coordinators: JobRow[];
}

export type JobView = RunView | CoordinatorView | BundleView;

export interface Span {
  started: number;
  ended: number;
}

export interface TaskView {
  index: number;
  /** Of the attempt that succeeded, if one has. */
  span?: Span;
  failures: (Span & { message: string })[];
  isStraggler: boolean;
}

export interface StageView {
  node: string;
  kind: string;
  count: number;
  medianMilliseconds: number;
  /** In a large stage, only some. */
  tasks: TaskView[];
}

export interface OutputView {
  node: string;
  folder: string;
  fileCount: number;
  bytes: number;
  /** The first few, by their paths within the folder. */
  files: { name: string; bytes: number }[];
  preview?: { name: string; text: string; isWhole: boolean };
}
