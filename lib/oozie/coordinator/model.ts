// A coordinator with its job properties filled in. What depends on the nominal time is still text.
import type { Properties } from "../../hadoop/configuration.ts";
import type { PlacedText } from "../el/check.ts";
import type { Position } from "../problems.ts";
import type { Schedule, Series } from "../time/schedule.ts";
import type { Zone } from "../time/zones.ts";
import type { XmlElement } from "../xml/element.ts";

export const EXECUTIONS = ["FIFO", "LIFO", "LAST_ONLY", "NONE"] as const;

export interface Coordinator extends Controls {
  name: string;
  properties: Properties;
  /** A number, or a cron expression. */
  frequency: string;
  schedule: Schedule;
  end: number;
  inputs: DataEvent[];
  logic?: Logic;
  outputs: DataEvent[];
  /** The workflow's application, as a Hadoop path. */
  workflow: PlacedText;
  configuration: { name: PlacedText; value: PlacedText }[];
  sla?: XmlElement;
}

export interface Controls {
  /** How many minutes an action waits for its input. Negative for no limit. */
  timeout: number;
  /** Negative for no limit. */
  concurrency: number;
  execution: (typeof EXECUTIONS)[number];
  /** How many actions may be waiting for input. */
  throttle: number;
  /** How many minutes late an action may start under the execution order NONE. */
  tolerance: number;
}

export interface Dataset extends Series {
  name: string;
  /** A URI in which only `${YEAR}`, `${MONTH}`, `${DAY}`, `${HOUR}` and `${MINUTE}` are left. */
  template: string;
  /** Empty if an instance is complete as soon as it exists. */
  doneFlag: string;
  /** The processing zone, whose clocks give those variables their values. */
  clock: Zone;
  at: Position;
}

/** A `<data-in>` or a `<data-out>`. It has either `instances` or a `range`. */
export interface DataEvent {
  name: string;
  dataset: Dataset;
  instances: PlacedText[];
  range?: { start: PlacedText; end: PlacedText };
  /** Whether a rerun leaves this output in place. */
  noCleanup: boolean;
}

/** A node of `<input-logic>`. */
export type Logic = { name?: string } & (
  | { kind: "and" | "or"; operands: Logic[] }
  | {
      /** One `<data-in>`, or a `<combine>`, which takes each instance from the first of its inputs that has it. */
      kind: "instances";
      inputs: string[];
      /** How many instances are enough. By default, all. */
      min?: number;
      /** For how many minutes to hold out for all of them. */
      wait?: number;
    }
);
