// The coord: functions. Each part of a coordinator may call only some; those for instances are in instances.ts.
import type { Properties } from "../../hadoop/configuration.ts";
import { BASIC_FUNCTIONS } from "../el/basic.ts";
import { type ElFunction, type Language, own } from "../el/language.ts";
import { ElError, toBoolean, toLong, toText, type Value } from "../el/values.ts";
import { SLA_CONSTANTS } from "../sla.ts";
import { didYouMean } from "../suggestion.ts";
import { addTime, type Unit, unitNamed } from "../time/calendar.ts";
import { formatByPattern } from "../time/patterns.ts";
import type { Period } from "../time/schedule.ts";
import { formatTime, parseTime, processingZone } from "../time/text.ts";
import { timeShowing, wallClock, zoneNamed } from "../time/zones.ts";
import { hcatalogInputFunctions, hcatalogOutputFunctions } from "./hcatalog.ts";

export interface JobFacts {
  properties: Properties;
}

export interface ActionFacts extends JobFacts {
  id: string;
  name: string;
  nominal: number;
  /** When the action was made. */
  actual: number;
  /** URIs, by the name of the event. */
  inputs: Record<string, string[]>;
  outputs: Record<string, string[]>;
}

export const toInteger = (value: Value): number => Number(toLong(value));
export const toStamp = ({ properties }: JobFacts, time: number): string => formatTime(time, processingZone(properties));
export const toTime = (value: Value): number => parseTime(toText(value));

const each = (names: string, text: string) =>
  Object.fromEntries(names.split(/\s+/).map((name) => [`coord:${name}`, text]));

const CONFIGURATION = "the workflow's configuration";

const PLACES = {
  ...each("minutes hours days months endOfDays endOfWeeks endOfMonths", "a frequency or a timeout"),
  ...each("current offset latest future absolute hoursInDay daysInMonth tzOffset", "an instance of a dataset"),
  ...each("dataIn dataOut nominalTime actualTime actionId name", CONFIGURATION),
  ...each(
    "databaseIn tableIn dataInPartitionFilter dataInPartitionMin dataInPartitionMax dataInPartitions",
    CONFIGURATION,
  ),
  ...each("databaseOut tableOut dataOutPartitions dataOutPartitionValue", CONFIGURATION),
  ...each("dateOffset dateTzOffset formatTime epochTime", "an instance, or the workflow's configuration"),
};

/** The language that has `functions`, and those that every part has. */
export function languageWith<Facts extends JobFacts>(functions: Record<string, ElFunction<Facts>>): Language<Facts> {
  return {
    constants: {},
    functions: {
      ...BASIC_FUNCTIONS,
      "coord:conf": (job, name) => own(job.properties, toText(name)),
      "coord:user": (job) => job.properties["user.name"] ?? "",
      "hadoop:conf": (job, _cluster, name) => own(job.properties, toText(name)) ?? "",
      ...functions,
    },
    places: PLACES,
  };
}

export const PLAIN_LANGUAGE = languageWith({});

export const DATE_FUNCTIONS: Record<string, ElFunction<JobFacts>> = {
  "coord:dateOffset": (job, time, count, unit) =>
    toStamp(job, addTime(toTime(time), toInteger(count), unitNamed(toText(unit)), processingZone(job.properties))),
  // The other zone's clock, written as if it were the processing zone's.
  "coord:dateTzOffset": (job, time, zone) =>
    toStamp(
      job,
      timeShowing(wallClock(toTime(time), zoneNamed(toText(zone))).getTime(), processingZone(job.properties)),
    ),
  "coord:formatTime": (job, time, pattern) =>
    formatByPattern(toTime(time), toText(pattern), processingZone(job.properties)),
  "coord:epochTime": (_, time, inMilliseconds) => String(toTime(time) / (toBoolean(inMilliseconds) ? 1 : 1000)),
};

export const DATE_LANGUAGE = languageWith(DATE_FUNCTIONS);

/** A frequency evaluates to a bare number. Its unit is that of the last function called, which leaves it here. */
export interface FrequencyFacts extends JobFacts {
  period?: Omit<Period, "count">;
}

function counting(unit: Unit, { times = 1, atEnd = false } = {}): ElFunction<FrequencyFacts> {
  return (facts, count) => {
    if (toInteger(count) < 1) throw new ElError(`it takes a number above 0, not ${toText(count)}.`);
    facts.period = { unit, atEnd };
    return BigInt(toInteger(count) * times);
  };
}

export const FREQUENCY_LANGUAGE = languageWith({
  "coord:minutes": counting("MINUTE"),
  "coord:hours": counting("MINUTE", { times: 60 }),
  "coord:days": counting("DAY"),
  "coord:months": counting("MONTH"),
  "coord:endOfDays": counting("DAY", { atEnd: true }),
  "coord:endOfWeeks": counting("WEEK", { atEnd: true }),
  "coord:endOfMonths": counting("MONTH", { atEnd: true }),
});

function urisNamed(events: Record<string, string[]>, name: string, element: string): string[] {
  const uris = own(events, name);
  if (!uris) throw new ElError(`there is no <${element}> called "${name}".${didYouMean(name, Object.keys(events))}`);
  return uris;
}

const inputNamed = ({ inputs }: ActionFacts, name: Value) => urisNamed(inputs, toText(name), "data-in");
const outputNamed = ({ outputs }: ActionFacts, name: Value) => urisNamed(outputs, toText(name), "data-out");

/** Those that can be answered before the input has been found. */
const EARLY_FUNCTIONS: Record<string, ElFunction<ActionFacts>> = {
  ...DATE_FUNCTIONS,
  ...hcatalogOutputFunctions(outputNamed),
  "coord:dataOut": (facts, name) => outputNamed(facts, name).join(","),
  "coord:nominalTime": (facts) => toStamp(facts, facts.nominal),
  "coord:actualTime": (facts) => toStamp(facts, facts.actual),
  "coord:actionId": ({ id }) => id,
  "coord:name": ({ name }) => name,
};

export const ACTION_LANGUAGE = languageWith<ActionFacts>({
  ...EARLY_FUNCTIONS,
  ...hcatalogInputFunctions(inputNamed),
  "coord:dataIn": (facts, name) => inputNamed(facts, name).join(","),
});

export const SLA_LANGUAGE = { ...languageWith(EARLY_FUNCTIONS), constants: SLA_CONSTANTS };
