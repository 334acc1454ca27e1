// What a workflow's EL can ask about the run that it is part of.
import type { Properties } from "../hadoop/configuration.ts";
import type { Root } from "../hadoop/root.ts";
import type { Store } from "../store/store.ts";

export interface RunFacts {
  id: string;
  name: string;
  appPath: string;
  /** 0 at first, and one more with each rerun. */
  rerun: number;
  /** The job's properties, with references between them expanded. Each is also a variable. */
  properties: Properties;
  root: Root;
  store: Store;
  /** Whether a Hadoop path, which may be a glob, names anything. */
  matchesAny(pattern: string): Promise<boolean>;
  hasPartition(hcatUri: string): Promise<boolean>;
  /** The action that most recently took its error transition. */
  lastErrorNode(): Promise<string | undefined>;
  /** Undefined for a node that has not ended. */
  node(name: string): Promise<NodeFacts | undefined>;
}

export interface NodeFacts {
  /** The node that it went to. */
  transition?: string;
  errorCode?: string;
  errorMessage?: string;
  /** What it captured with `<capture-output/>`. */
  data?: Properties;
  /** By group, then by name. */
  counters?: Record<string, Record<string, number>>;
  /** Pig's, as a JSON object. */
  statistics?: string;
  externalId?: string;
  externalStatus?: string;
  trackerUri?: string;
}
