// The structure of coordinators and bundles, in every version that Oozie has published.
import { ANY_SLA, PROPERTY_RULES, SLA_0_1, SLA_SCHEMAS } from "../schemas.ts";
import { type Grammar, type Schemas, type Since, versionedSchemas } from "../xml/grammar.ts";

const LIMITS = "@name? @min? @wait?";
const OPERANDS = "(and|or|combine|data-in)*";
const OPERAND = `@dataset ${LIMITS}`;

const DATASET_RULES: Grammar = {
  datasets: "include* (dataset|async-dataset)*",
  dataset: "@name:word @frequency @initial-instance @timezone uri-template done-flag?",
  "async-dataset": "@name:word @sequence-type @initial-version uri-template",
};

function coordinatorGrammar(since: Since): Grammar {
  return {
    ...PROPERTY_RULES,
    ...DATASET_RULES,
    "coordinator-app": `@name @frequency @start @end @timezone ${since("0.4", "parameters?")} controls? datasets?
      input-events? ${since("0.5", "input-logic?")} output-events? action`,
    controls: `timeout? concurrency? execution? ${since("0.2", "throttle?")}`,

    "input-events": since("0.5", "(and|or|data-in+)?", "data-in+"),
    // The notation cannot say that a range needs both its ends, so the reader of events does.
    "input-events/data-in": "@name:word @dataset (instance+|start-instance) end-instance?",
    "output-events": "data-out+",
    "data-out": `@name:word @dataset ${since("0.4", "@nocleanup:boolean?")} instance`,

    "input-logic": OPERANDS,
    and: `${LIMITS} ${OPERANDS}`,
    or: `${LIMITS} ${OPERANDS}`,
    combine: `${LIMITS} data-in data-in+`,
    "data-in": OPERAND,

    action: `workflow ${since("0.4", ANY_SLA, SLA_0_1)}`,
    workflow: "app-path configuration?",
  };
}

export const COORDINATOR_SCHEMAS: Schemas = new Map([
  ...versionedSchemas(
    "uri:oozie:coordinator",
    "coordinator-app",
    ["0.1", "0.2", "0.3", "0.4", "0.5"],
    coordinatorGrammar,
  ),
  ...SLA_SCHEMAS,
]);

/** Oozie reads an included file whatever its namespace, and whatever its outermost element is called. */
export function includedSchemas(namespace: string, root: string): Schemas {
  return new Map([[namespace, { root, grammar: { ...DATASET_RULES, [root]: "(include|dataset|async-dataset)*" } }]]);
}

export const BUNDLE_SCHEMAS: Schemas = new Map(
  versionedSchemas("uri:oozie:bundle", "bundle-app", ["0.1", "0.2"], (since) => ({
    ...PROPERTY_RULES,
    "bundle-app": `@name ${since("0.2", "parameters?")} controls? coordinator+`,
    controls: "kick-off-time?",
    coordinator: `${since("0.2", "@name @enabled?", "@name:word")} @critical? app-path configuration?`,
  })),
);
