// --dry-run for coordinators and bundles. It prints as it goes, since a schedule can be long.

import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ScheduleSubmission } from "../../client/schedules.ts";
import { dryRunActions, type PlannedAction } from "../../coordinators/dry-run.ts";
import type { CoordinatorSubmission } from "../../coordinators/records.ts";
import { codeOf } from "../../errors.ts";
import { formatTime } from "../../oozie/time/text.ts";
import type { Engine } from "../../workflows/engine.ts";
import type { CommandOptions } from "../command-options.ts";
import { grouped } from "../words.ts";

const MAX_LISTED = 100_000;

export async function printDryRun(engine: Engine, submission: ScheduleSubmission, { json }: CommandOptions) {
  const text = (json ? asJson : asLines)(engine, submission);
  await pipeline(Readable.from(text), process.stdout, { end: false }).catch((error) => {
    if (codeOf(error) !== "EPIPE") throw error;
  });
  if (json) console.log();
}

async function* listed(engine: Engine, submission: CoordinatorSubmission): AsyncGenerator<PlannedAction> {
  for await (const action of dryRunActions(engine, submission)) {
    if (action.number > MAX_LISTED) {
      return console.error(`${submission.name}: only the first ${grouped(MAX_LISTED)} nominal times are listed.`);
    }
    yield action;
  }
}

async function* asLines(engine: Engine, submission: ScheduleSubmission): AsyncGenerator<string> {
  for (const coordinator of submission.kind === "bundle" ? submission.coordinators : [submission]) {
    for await (const { number, nominal, status, inputs, outputs, missing, error } of listed(engine, coordinator)) {
      const details = [
        ...labelled("in", inputs),
        ...labelled("out", outputs),
        ...missing.map((path) => `waiting for ${path}`),
        ...(error ? [error.message] : []),
      ];
      yield `${[`${coordinator.name}@${number} ${formatTime(nominal)}: ${status}`, ...details].join("\n  ")}\n`;
    }
  }
}

const labelled = (direction: string, events: Record<string, string[]>) =>
  Object.entries(events).flatMap(([name, uris]) => uris.map((uri) => `${direction} ${name}: ${uri}`));

async function* asJson(engine: Engine, submission: ScheduleSubmission): AsyncGenerator<string> {
  yield `{"name":${JSON.stringify(submission.name)},"actions":[`;
  if (submission.kind === "bundle") {
    for (const [index, coordinator] of submission.coordinators.entries()) {
      if (index > 0) yield ",";
      yield* asJson(engine, coordinator);
    }
  } else {
    for await (const { number, nominal, error, ...rest } of listed(engine, submission)) {
      const action = { number, nominalTime: formatTime(nominal), ...rest, errorMessage: error?.message };
      yield `${number > 1 ? "," : ""}${JSON.stringify(action)}`;
    }
  }
  yield "]}";
}
