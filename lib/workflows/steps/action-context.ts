// What an action is given: the run round it, and from its application its configuration, files and jars.
import type { ActionContext, ActionJobContext } from "../../actions/action.ts";
import { traitsOf } from "../../actions/kinds.ts";
import { launcherProperties } from "../../actions/launcher-settings.ts";
import { UserError } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { currentName } from "../../hadoop/property-names.ts";
import { resolvePath } from "../../hadoop/root.ts";
import type { CacheFile, Owner } from "../../mapreduce/job.ts";
import { parseQueues, QUEUES } from "../../mapreduce/queues.ts";
import type { ActionNode } from "../../oozie/workflow.ts";
import { child, childTexts, propertiesOf, type XmlElement } from "../../oozie/xml/element.ts";
import { cacheFile } from "../../programs/working-folder.ts";
import { joinPath, nameOf } from "../../store/paths.ts";
import { storeCodeBundle } from "../application/code-bundles.ts";
import { serverSettingsOf } from "../application/server-settings.ts";
import { sharedWith } from "../application/share-lib.ts";
import { applicationFile } from "../application/submission.ts";
import { jobVariablesIn } from "../application/variables.ts";
import { evaluateElement, evaluateText, type OpenRun } from "../runs/open-run.ts";
import type { NodeRecord } from "../runs/records.ts";
import { childRuns } from "./children.ts";

/** One call on one attempt of an action. */
export interface StepContext {
  run: OpenRun;
  node: ActionNode;
  record: NodeRecord;
  owner: Owner;
  deadline: number;
  signal: AbortSignal;
  log(text: string): void;
}

export function actionJobContext({ run: { engine, submission }, record, deadline }: StepContext): ActionJobContext {
  const queues = engine.fleet.queues ?? parseQueues(serverSettingsOf(submission)[QUEUES]);
  return {
    store: engine.store,
    fleet: { ...engine.fleet, workers: submission.workers ?? engine.fleet.workers, queues },
    isExecutionRunning: engine.isExecutionRunning?.bind(engine),
    job: record.job,
    deadline,
  };
}

export async function actionContext(step: StepContext): Promise<ActionContext> {
  const { run, node, record, owner, signal, log } = step;
  const { engine, submission } = run;
  const announce = (message: string) => log(`${message}\n`);
  return {
    ...actionJobContext(step),
    ...(await settingsOf(run, node, announce)),
    name: node.name,
    attempt: record.attempt,
    run: { id: run.ref.id, name: submission.name, properties: submission.properties },
    root: submission.root,
    output: submission.output ?? "refuse",
    owner,
    signal,
    log,
    children: childRuns(run, record, signal),
    applicationFile: (path) => applicationFile(submission, path),
    async codeBundle(path) {
      const file = applicationFile(submission, path);
      return submission.bundles[file] ?? storeCodeBundle(engine, file);
    },
    async shareLib(name) {
      const { shareLib } = await import("../../jvm/jars.ts");
      return shareLib(engine, name, announce);
    },
  };
}

export type ActionSettings = Pick<ActionContext, "body" | "configuration" | "files" | "classpath" | "sharedSets">;

async function settingsOf(run: OpenRun, node: ActionNode, warn: (text: string) => void): Promise<ActionSettings> {
  const { literal } = run.source;
  if (literal) {
    const configuration = once(async () => merge(...(await actionDefaults(run, node.type)), literal.properties));
    const [files, classpath] = [async () => literal.files, async () => literal.classpath];
    return { body: node.body, configuration, files, classpath, sharedSets: async () => [] };
  }
  const body = await evaluateElement(run, node.body);
  const configuration = once(() => configurationOf(run, body));
  const shared = once(async () =>
    sharedWith(run.engine, body.name, [await configuration(), run.source.properties], warn),
  );
  return {
    body,
    configuration,
    files: async () => filesOf(run, body, (await shared()).files),
    classpath: async () => classpathOf(run, body, (await shared()).files),
    sharedSets: async () => (await shared()).sets,
  };
}

function once<Result>(make: () => Promise<Result>): () => Promise<Result> {
  let made: Promise<Result> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** In Oozie's order, from the weakest to the strongest. */
async function configurationOf(run: OpenRun, body: XmlElement): Promise<Properties> {
  const { source } = run;
  const { baseline = {}, overrides = {} } = run.submission;
  const typeDefaults = await actionDefaults(run, body.name);
  const global = run.workflow.global && (await evaluateElement(run, run.workflow.global));
  const inline = [global, body].map((element) => ({
    ...propertiesOf(child(element, "configuration")),
    ...launcherProperties(element),
  }));
  // A sub-workflow's configuration becomes job properties, which Hadoop's names and defaults have no say in.
  if (traitsOf(body.name).runsWorkflow) return Object.assign({}, source.defaults, ...inline);

  const paths = [global, body].flatMap((element) => childTexts(element, "job-xml"));
  const jobXmls = await Promise.all(paths.map((path) => readJobXml(run, path, Object.assign({}, ...inline))));
  const merged = merge(...typeDefaults, baseline, ...jobXmls, source.defaults, ...inline, overrides);
  if (merged["windrow.job"] === undefined) return merged;

  // Unlike Hadoop's jobs, a TypeScript job sees the workflow's properties. Only its action's own settings win over them.
  const variables = jobVariablesIn(run.submission.properties);
  const defaults = Object.entries(source.defaults).map(([name, value]) => ({ [name]: variables[name] ?? value }));
  return merge(...typeDefaults, variables, baseline, ...jobXmls, ...defaults, ...inline, overrides);
}

/** Keeps each name as it was written. A later layer also replaces a property that an earlier one has by another name. */
function merge(...layers: Properties[]): Properties {
  const entries = layers.flatMap((layer) => Object.entries(layer));
  return Object.fromEntries(new Map(entries.map((entry) => [currentName(entry[0]), entry])).values());
}

/** From the engine's action-conf/ folder, laid out as Oozie's: default/, default.xml, TYPE/, then TYPE.xml. */
async function actionDefaults({ engine }: OpenRun, type: string): Promise<Properties[]> {
  const folder = joinPath(engine.home, "action-conf");
  const all = (await engine.store.list(folder, { recursive: true })).map(({ path }) => path);
  const paths = ["default", type].flatMap((name) => [
    ...all.filter((path) => path.startsWith(joinPath(folder, name, "")) && /\.(xml|properties)$/.test(path)),
    ...all.filter((path) => path === joinPath(folder, `${name}.xml`)),
  ]);
  return Promise.all(
    paths.map(async (path) => {
      const { parseJobProperties } = await import("../../oozie/properties.ts");
      return parseJobProperties((await engine.store.get(path)) ?? "", path);
    }),
  );
}

/** In a job-xml file, the action's own properties are variables too, and hide the job's. */
async function readJobXml(run: OpenRun, path: string, inline: Properties): Promise<Properties> {
  const file = applicationFile(run.submission, path);
  const content = await run.engine.store.get(file);
  if (!content) throw new UserError(`The job-xml file ${file} does not exist.`);
  const { parseConfiguration } = await import("../../oozie/properties.ts");
  const { ElError } = await import("../../oozie/el/values.ts");

  // As in Oozie, what EL cannot evaluate is left for Hadoop, whose own site files are full of `${hadoop.tmp.dir}`.
  const evaluate = (text: string) =>
    evaluateText(run, text, inline).catch((error) => (error instanceof ElError ? text : Promise.reject(error)));
  const entries = Object.entries(parseConfiguration(content, file));
  return Object.fromEntries(await Promise.all(entries.map((entry) => Promise.all(entry.map(evaluate)))));
}

/** `shared` are the store paths of its files in the share lib. */
async function filesOf(run: OpenRun, body: XmlElement, shared: string[]): Promise<CacheFile[]> {
  const { submission } = run;
  const listed = (lists: string[], unpack: boolean) =>
    lists
      .flatMap((list) => list.split(","))
      .filter((uri) => uri.trim() !== "")
      .map((uri) => cacheFile(uri, unpack, (path) => applicationFile(submission, path)));

  const plain = [...childTexts(body, "file"), ...childTexts(child(body, "pipes"), "program")];
  const files = [...listed(plain, false), ...listed(childTexts(body, "archive"), true)];
  for (const path of [...(await libraryOf(run, body)), ...shared]) {
    const link = nameOf(path);
    if (!isJar(path) && !files.some((file) => file.link === link)) files.push({ path, link, unpack: false });
  }
  return files;
}

async function classpathOf(run: OpenRun, body: XmlElement, shared: string[]): Promise<string[]> {
  const shipped = (await filesOf(run, body, [])).filter(({ unpack }) => !unpack).map(({ path }) => path);
  return [...new Set([...(await libraryOf(run, body)), ...shipped, ...shared].filter(isJar))];
}

const isJar = (path: string) => path.endsWith(".jar");

/** The files in lib/, and in the folders of `oozie.libpath`. As in Oozie, a folder that does not exist holds none. */
async function libraryOf({ engine, submission }: OpenRun, body: XmlElement): Promise<string[]> {
  const own = propertiesOf(child(body, "configuration"));
  const lists = [own["oozie.launcher.oozie.libpath"], own["oozie.libpath"], submission.properties["oozie.libpath"]];
  const others = lists.flatMap((list) => list?.split(",") ?? []).map((path) => path.trim());
  const folders = [
    applicationFile(submission, "lib"),
    ...others.filter(Boolean).map((path) => resolvePath(submission.root, path)),
  ];
  const entries = await Promise.all(folders.map((folder) => engine.store.list(folder)));
  return entries.flat().flatMap(({ kind, path }) => (kind === "file" && !nameOf(path).startsWith(".") ? [path] : []));
}
