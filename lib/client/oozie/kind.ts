// What the API needs of each kind of job: workflows, coordinators and bundles.

import type { Properties } from "../../hadoop/configuration.ts";
import type { Problem } from "../../oozie/problems.ts";
import type { Engine } from "../../workflows/engine.ts";
import type { IdParts, RunKind } from "../../workflows/runs/ids.ts";
import type { LogEntry } from "../../workflows/runs/log.ts";
import type { Location, Service } from "../service.ts";
import type { OozieJobType } from "../service-settings.ts";
import type { Owned } from "./access.ts";
import type { Call, Reply } from "./call.ts";

/** What lists, filters, purges and checks of access go by. */
export interface Summary extends Owned {
  name: string;
  status: string;
  /** The id of the job that started it, or of one of that job's actions. */
  parent?: string;
  created: number;
  started?: number;
  ended?: number;
  /** A coordinator's. */
  frequency?: string;
  unit?: string;
}

/** What is submitted. */
export interface Submitted extends Location {
  properties: Properties;
  warn(problem: Problem): void;
}

export interface OozieJobKind<Job extends Summary = Summary> {
  letter: RunKind;
  jobType: OozieJobType;
  /** The job property that names an application, and the usual name of its definition. */
  pathProperty: string;
  file: string;
  /** The field of a reply that holds a list of such jobs. */
  listField: string;
  statuses: readonly string[];

  /** Records a job, and gives its id. A workflow waits for `start`. */
  submit(service: Service, application: Submitted): Promise<string>;
  /** Throws what `submit` would. Gives what Oozie's client expects to print. */
  dryRun(service: Service, application: Submitted): Promise<string>;

  /** Newest first. */
  list(service: Service): Promise<readonly Job[]>;
  /** Throws a Refusal if there is no such job. */
  find(service: Service, id: string): Promise<Job>;
  /** Oozie's JSON for a job in a list. */
  describe(call: Call, job: Job): object;
  log(call: Call, job: Job): Promise<LogEntry[]>;

  /** By the value of `show`. */
  views: Record<string, (call: Call, subject: IdParts) => Promise<Reply>>;
  /** By the value of `action`. Access has been checked. What one gives is sent as JSON. */
  operations: Record<string, (call: Call, id: string) => Promise<unknown>>;
  /** Those that the parameter `scope` can limit to some of its actions. */
  scopedOperations?: string[];

  /** The ids of the jobs under way that no other job is looking after. */
  unattended(service: Service): Promise<string[]>;
  /** Does what is due: takes over from a process that has died, or starts actions. Gives whether the job goes on. */
  tend(engine: Engine, id: string): Promise<boolean>;
  /** Deletes its own records. Gives false for a job that must stay. */
  remove(engine: Engine, id: string): Promise<boolean>;
}
