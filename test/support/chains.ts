import { windrow } from "./command.ts";
import { filesIn, folderWith } from "./folders.ts";
import { action, workflowXml } from "./workflows.ts";

const NAMESPACES = { shell: "1.0", distcp: "1.0", git: "1.0", email: "0.2", ssh: "0.2" };

/** The XML of an action's body. */
export function body(type, content) {
  const xmlns = NAMESPACES[type] ? ` xmlns="uri:oozie:${type}-action:${NAMESPACES[type]}"` : "";
  return `<${type}${xmlns}>${content}</${type}>`;
}

/** A workflow of actions a0, a1, … that run in turn. Schema 0.5 has the most fs commands. */
export function chainOf(...bodies) {
  const next = (index) => (index + 1 < bodies.length ? `a${index + 1}` : "end");
  const actions = bodies.map((content, index) => action(`a${index}`, content, { ok: next(index) }));
  return workflowXml(actions).replace("workflow:1.0", "workflow:0.5");
}

/** Runs a chain of actions as the user "ada", in a root that holds `files`. `last` is the last action that ran. */
export async function runChain(bodies, { files = {}, root = folderWith(files), env = {}, args = [] } = {}) {
  const app = folderWith({ "workflow.xml": chainOf(...[bodies].flat()) });
  const result = await windrow(["run", app, "--root", root, "--json", "-D", "user.name=ada", ...args], { env });
  if (!result.stdout) throw new Error(result.stderr);
  const { actions } = JSON.parse(result.stdout);
  return { ...result, root, last: actions.findLast(({ name }) => /^a\d/.test(name)), files: () => filesIn(root) };
}
