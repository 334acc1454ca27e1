// Reads coordinator.xml into the model.
import { UserError } from "../../errors.ts";
import { Configuration, type Properties } from "../../hadoop/configuration.ts";
import { type PlacedText, textsOf } from "../el/check.ts";
import { advance } from "../problems.ts";
import { slaIn } from "../sla.ts";
import { didYouMean } from "../suggestion.ts";
import { lengthOf } from "../time/calendar.ts";
import { parseCron } from "../time/cron.ts";
import { slotsOf } from "../time/schedule.ts";
import { parseJobTime, processingZone } from "../time/text.ts";
import { DAY, MINUTE, zoneNamed } from "../time/zones.ts";
import { child, type XmlElement } from "../xml/element.ts";
import { checkStructure } from "../xml/structure.ts";
import { type Include, readDatasets } from "./datasets.ts";
import { eventNames, logicNames, readEvents, readLogic } from "./events.ts";
import { ACTION_LANGUAGE, FREQUENCY_LANGUAGE, type FrequencyFacts, SLA_LANGUAGE } from "./languages.ts";
import { type Controls, type Coordinator, type Dataset, EXECUTIONS } from "./model.ts";
import {
  attributeOf,
  contentOfChild,
  type Findings,
  parseInteger,
  parsePeriod,
  placedProperties,
  Reader,
} from "./reader.ts";
import { COORDINATOR_SCHEMAS } from "./schemas.ts";

/** Oozie's own limit, which is also what a throttle below 1 means. */
const MAX_THROTTLE = 500;

export interface Reading extends Findings {
  /** Whole only if there are no findings. */
  coordinator?: Coordinator;
  /** Those that its events use. */
  datasets: Dataset[];
}

export async function readCoordinator(element: XmlElement, given: Properties, include: Include): Promise<Reading> {
  const reader = Reader.of(element, given);
  reader.findings.problems.push(...checkStructure(element, COORDINATOR_SCHEMAS));

  const name = await reader.text(attributeOf(element, "name"));
  const timing = await readTiming(reader, element);
  const controls = await readControls(reader, child(element, "controls"));
  const datasets = await readDatasets(reader, child(element, "datasets"), include);
  const inputs = await readEvents(reader, child(element, "input-events"), datasets);
  const outputs = await readEvents(reader, child(element, "output-events"), datasets);
  const logic = await readLogic(reader, element);
  const action = await readAction(reader, child(element, "action"), {
    In: [...eventNames(child(element, "input-events")), ...logicNames(logic)],
    Out: eventNames(child(element, "output-events")),
  });

  const parts = { properties: reader.properties, ...controls, inputs, logic, outputs };
  return {
    ...reader.findings,
    coordinator: name !== undefined && timing && action ? { name, ...timing, ...action, ...parts } : undefined,
    datasets: [...new Set([...inputs, ...outputs].map(({ dataset }) => dataset))],
  };
}

async function readTiming(reader: Reader, element: XmlElement) {
  const rhythm = await reader.value(attributeOf(element, "frequency"), parseFrequency, FREQUENCY_LANGUAGE);
  const start = await reader.value(attributeOf(element, "start"), parseJobTime);
  const end = await reader.value(attributeOf(element, "end"), parseJobTime);
  const zone = await reader.value(attributeOf(element, "timezone"), zoneNamed);
  if (start === undefined || end === undefined) return undefined;
  if (start >= end) return reader.report(element.at, "E1003", "the start time must be earlier than the end time.");
  if (!rhythm || !zone) return undefined;

  const { frequency, ...recurrence } = rhythm;
  const schedule = { ...recurrence, start, zone };
  if ("cron" in schedule && slotsOf(schedule, end).next().done) {
    reader.report(element.at, "E1003", `the frequency "${frequency}" gives no actions between the start and the end.`);
  }
  return { frequency, schedule, end };
}

function parseFrequency(frequency: string, facts: FrequencyFacts) {
  const isNumber = /^[+-]?\d+$/.test(frequency);
  return isNumber
    ? { frequency, period: parsePeriod(frequency, facts) }
    : { frequency, cron: parseCron(frequency, processingZone(facts.properties)) };
}

/** The defaults are those of an Oozie server. An empty element is as good as none. */
async function readControls(reader: Reader, controls: XmlElement | undefined): Promise<Controls> {
  const read = <T>(name: string, parse: (text: string, facts: FrequencyFacts) => T) =>
    reader.value(
      contentOfChild(controls, name),
      (text, facts) => (text ? parse(text, facts) : undefined),
      FREQUENCY_LANGUAGE,
    );
  const throttle = (await read("throttle", parseInteger)) ?? 12;
  return {
    timeout: (await read("timeout", parseTimeout)) ?? 120,
    concurrency: (await read("concurrency", parseInteger)) ?? 1,
    execution: (await read("execution", parseExecution)) ?? "FIFO",
    throttle: throttle < 1 ? MAX_THROTTLE : Math.min(throttle, MAX_THROTTLE),
    tolerance: new Configuration(reader.properties).integer("oozie.coord.execution.none.tolerance") ?? 1,
  };
}

function parseTimeout(text: string, { period }: FrequencyFacts): number {
  const unit = period?.unit ?? "MINUTE";
  return (parseInteger(text) * (unit === "MONTH" ? 30 * DAY : lengthOf(unit))) / MINUTE;
}

function parseExecution(text: string): Controls["execution"] {
  const execution = EXECUTIONS.find((each) => each === text);
  if (!execution) throw new UserError(`"${text}" is not an order of execution. Write ${EXECUTIONS.join(", ")}.`);
  return execution;
}

async function readAction(reader: Reader, action: XmlElement | undefined, events: Record<string, string[]>) {
  const configuration = placedProperties(child(action, "workflow"));
  for (const placed of configuration.flatMap(({ name, value }) => [name, value])) {
    if (reader.check(placed, ACTION_LANGUAGE)) checkEventNames(reader, placed, events);
  }
  const sla = action && slaIn(action);
  for (const placed of sla ? textsOf(sla) : []) reader.check(placed, SLA_LANGUAGE);

  const path = contentOfChild(child(action, "workflow"), "app-path");
  const text = await reader.text(path);
  return path && text !== undefined ? { workflow: { text, at: path.at }, configuration, sla } : undefined;
}

function checkEventNames(reader: Reader, { text, at }: PlacedText, events: Record<string, string[]>): void {
  for (const call of text.matchAll(/coord:(?:data|database|table)(In|Out)\w*\(\s*['"]([^'"]*)['"]\s*[,)]/g)) {
    const [, direction = "", name = ""] = call;
    const known = events[direction] ?? [];
    if (known.includes(name)) continue;
    const message = `there is no <data-${direction.toLowerCase()}> called "${name}".${didYouMean(name, known)}`;
    reader.report(advance(at, text.slice(0, call.index)), "E1004", message);
  }
}
