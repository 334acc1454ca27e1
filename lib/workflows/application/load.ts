// Reads a workflow application, checks it against its job properties, and makes a submission of it.

import { checkActions, traitsOf } from "../../actions/kinds.ts";
import { compile } from "../../asl/compile.ts";
import { Refusal } from "../../errors.ts";
import { Configuration, type Properties } from "../../hadoop/configuration.ts";
import { mountPath, type Root } from "../../hadoop/root.ts";
import { checkSubmission } from "../../oozie/check.ts";
import { evaluate } from "../../oozie/el/evaluate.ts";
import { own, scopeOf } from "../../oozie/el/language.ts";
import { WORKFLOW_SLA_LANGUAGE, workflowScope } from "../../oozie/el/workflow-scope.ts";
import { APP_PATHS, checkPropertyValues, parameterDefaults } from "../../oozie/job-properties.ts";
import { parseWorkflow } from "../../oozie/parse.ts";
import { type Problem, refuseIfAny } from "../../oozie/problems.ts";
import { expandProperties, parseConfiguration } from "../../oozie/properties.ts";
import type { RunFacts } from "../../oozie/run-facts.ts";
import { isSla, readSla } from "../../oozie/sla.ts";
import { checkFileSize, decodeText } from "../../oozie/text.ts";
import { actionsOf, type Workflow } from "../../oozie/workflow.ts";
import { child, children, propertiesOf, type XmlElement } from "../../oozie/xml/element.ts";
import { isS3, joinPath, nameOf, parentOf } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import type { Home } from "../engine.ts";
import { checkNamedJob } from "./check-jobs.ts";
import { isCodeFile, storeCodeBundle } from "./code-bundles.ts";
import { lookupsIn } from "./lookups.ts";
import { applicationFile, type Submission, type WorkflowSource } from "./submission.ts";

export interface Application {
  /** A store path. */
  folder: string;
  /** What messages call the definition. */
  file: string;
  xml: string;
  workflow: Workflow;
  /** From config-default.xml. */
  defaults: Properties;
  /** The store path of each file in actions/, by the type that it supplies. */
  customActions: Record<string, string>;
}

export interface LoadOptions {
  root: Root;
  /** The job's properties, which may refer to each other and to the application's defaults. */
  properties?: Properties;
  /** More job properties, in which `${` means nothing. */
  literal?: Properties;
  warn?(problem: Problem): void;
}

/** `path` is the store path of a workflow's XML file, or of a folder with a workflow.xml. */
export async function readApplication(store: Store, path: string): Promise<Application> {
  const file = (await store.stat(path))?.kind === "folder" ? joinPath(path, "workflow.xml") : path;
  const xml = await readText(store, file);
  if (xml === undefined) throw new Refusal(`There is no workflow at ${file}.`, "E0504");
  const folder = parentOf(file) ?? file;
  const [defaults, customActions] = await Promise.all([readDefaults(store, folder), customActionsIn(store, folder)]);
  return { folder, file, xml, workflow: parseWorkflow(xml, file), defaults, customActions };
}

export async function readText(store: Store, path: string): Promise<string | undefined> {
  const entry = await store.stat(path);
  if (entry?.kind !== "file") return undefined;
  checkFileSize(entry.size, path);
  return decodeText((await store.get(path)) ?? "", path);
}

export async function readDefaults(store: Store, folder: string): Promise<Properties> {
  const file = joinPath(folder, "config-default.xml");
  const text = await readText(store, file);
  return text === undefined ? {} : parseConfiguration(text, file);
}

export async function customActionsIn(store: Store, folder: string): Promise<Record<string, string>> {
  const paths = (await store.list(joinPath(folder, "actions"))).map(({ path }) => path).filter(isCodeFile);
  return Object.fromEntries(paths.map((path) => [nameOf(path).replace(/\.\w+$/, ""), path]));
}

/** Throws a Refusal, with every problem, unless the workflow at `path` can run. */
export async function loadApplication(engine: Home, path: string, options: LoadOptions) {
  return submissionOf(engine, await readApplication(engine.store, path), options);
}

export async function submissionOf(engine: Home, application: Application, options: LoadOptions): Promise<Submission> {
  const { workflow, xml, file } = application;
  const { root, path: folder } = mountPath(options.root, application.folder, "application");
  const properties = jobProperties(application, folder, options);

  checkPropertyValues(properties);
  const problems = [
    ...checkSubmission(workflow, properties),
    ...(await checkActions(workflow, Object.keys(application.customActions))),
  ];
  refuseIfAny(problems);
  for (const problem of problems) options.warn?.(problem);
  // Only for the graphs that it refuses, which Oozie's own rules for forks may have been told to let through.
  compile(workflow, "");

  const source: WorkflowSource = {
    kind: "workflow",
    xml,
    file,
    folder,
    defaults: expandWith(properties, application.defaults),
    customActions: await bundleCustomActions(engine, application),
  };
  const jobs = jobFilesOf(workflow, properties).map(({ path, body }) => ({
    file: applicationFile({ root, source, properties }, path),
    body,
  }));
  const files = [...new Set(jobs.map(({ file }) => file))];
  const bundles = Object.fromEntries(
    await Promise.all(files.map(async (file) => [file, await storeCodeBundle(engine, file)])),
  );
  const expand = (texts: Properties) => expandWith(properties, texts);
  const checks = jobs.map(({ file, body }) => {
    const code = { bundle: bundles[file], folder: parentOf(file) ?? file };
    return checkNamedJob(engine, workflow, properties, { code, body, expand });
  });
  refuseIfAny((await Promise.all(checks)).flat());
  const facts = factsBeforeRun(workflow, properties, root, engine.store);
  const name = await evaluate(workflow.name, workflowScope(facts));
  const slas = await slasOf(workflow, { ...facts, name });
  return { name, source, root, properties, bundles, slas };
}

function jobProperties({ workflow, defaults }: Application, folder: string, options: LoadOptions): Properties {
  const { root, properties = {}, literal = {} } = options;
  const fixed = {
    ...literal,
    "user.name": root.user,
    [APP_PATHS.workflow]: isS3(folder) ? folder : `hdfs://localhost${folder.replace(/\/$/, "")}`,
  };
  return expandProperties({ ...parameterDefaults(workflow), ...defaults, ...properties }, fixed);
}

/** `texts`, with each reference to one of `properties` replaced. */
function expandWith(properties: Properties, texts: Properties): Properties {
  const expand = (text: string) => text.replace(/\$\{([^}$ ]+)\}/g, (whole, name) => own(properties, name) ?? whole);
  return Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, expand(text)]));
}

/** Those that can be told before the run. Any other is bundled when its action starts. */
export function jobFilesOf(workflow: Workflow, properties: Properties): { path: string; body: XmlElement }[] {
  return actionsOf(workflow).flatMap(({ body }) => {
    const inline = expandWith(properties, propertiesOf(child(body, "configuration")));
    const path = new Configuration(inline).get("windrow.job")?.trim();
    return traitsOf(body.name).runsJobFile && path && !path.includes("${") ? [{ path, body }] : [];
  });
}

async function bundleCustomActions(engine: Home, { workflow, customActions }: Application) {
  const types = new Set(actionsOf(workflow).map(({ type }) => type));
  const used = Object.entries(customActions).filter(([type]) => types.has(type));
  return Object.fromEntries(
    await Promise.all(used.map(async ([type, path]) => [type, await storeCodeBundle(engine, path)])),
  );
}

/** The name and the SLAs are evaluated before there is a run to ask about. */
function factsBeforeRun({ name }: Workflow, properties: Properties, root: Root, store: Store): RunFacts {
  const nothing = async () => undefined;
  return {
    id: "",
    name,
    appPath: "",
    rerun: 0,
    ...lookupsIn({ properties, root, store }),
    lastErrorNode: nothing,
    node: nothing,
  };
}

function slasOf({ element }: Workflow, facts: RunFacts): Promise<Submission["slas"]> {
  const scope = scopeOf(WORKFLOW_SLA_LANGUAGE, facts, facts.properties);
  const slas = [element, ...children(element, "action")].flatMap((owner) => {
    const node = owner === element ? undefined : owner.attributes.name;
    return owner.children.filter(isSla).map(async (info) => ({ node, sla: await readSla(info, scope) }));
  });
  return Promise.all(slas);
}
