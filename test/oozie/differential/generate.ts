// Applications from a seed: workflows within workflows, coordinators and bundles, with properties from every source.
import { range } from "../../../lib/concurrently.ts";
import { randomOf } from "../../simulation/world.ts";
import { configuration } from "../../support/workflows.ts";

/** The properties that are compared. */
export const NAMES = ["a", "b", "c", "d"];

const element = (name, content, attributes = "") => `<${name}${attributes && ` ${attributes}`}>${content}</${name}>`;

/** Oozie's schemas allow no `<configuration>` that is empty. */
const settingsOf = (properties) => (Object.keys(properties).length > 0 ? configuration(properties) : "");

/** Gives the application's files by their path in the root, and the job's properties. All lie below /SEED. */
export function generate(seed) {
  const { below, chance, pick } = randomOf(seed);
  const home = `hdfs://nn/${seed}`;
  const files = {};
  const some = (odds, text) => (chance(odds) ? text() : "");

  /** Each value says where it came from. It may be empty, padded, or one of `expressions`. */
  function layer(source, expressions = () => [], odds = 0.35) {
    const valueFor = (name) => {
      const plain = `${source}-${name}`;
      return pick([plain, plain, plain, "", ` ${plain} `, `\n  ${plain}\n`, `${plain}&amp;amp;`, ...expressions(name)]);
    };
    return Object.fromEntries(NAMES.filter(() => chance(odds)).map((name) => [name, valueFor(name)]));
  }
  const byReference = (name) => [`\${fixed}+${name}`];
  const inWorkflow = () => [`\${wf:conf('${pick(NAMES)}')}`, "${wf:name()}", `x\${wf:conf('${pick(NAMES)}')}y`];
  const parameters = (source) => {
    const declared = Object.entries({ ...layer(source), flag: pick(["true", "True", "false"]), fixed: "f" });
    return configuration(Object.fromEntries(declared)).replaceAll("configuration>", "parameters>");
  };

  function workflow(name, depth) {
    const inline = (source) => some(0.7, () => settingsOf(layer(`${name}-${source}`, inWorkflow)));
    const mkdir = (id, more = "") => `<mkdir path="${home}/out/${name}-${id}${more}"/>`;
    const facts = (earlier) =>
      ["actionExternalStatus", "errorCode", "transition"].map((each) => `-\${wf:${each}('${earlier}')}`).join("");
    const bodies = {
      fs: (id, index) => element("fs", inline(id) + mkdir(id, index > 0 ? facts(`n${index - 1}`) : "-${fixed}")),
      failing: () =>
        element(
          "fs",
          pick([
            `<move source="${home}/absent" target="${home}/moved"/>`,
            `<chmod path="${home}/absent" permissions="755"/>`,
          ]),
        ),
      child(id) {
        const path = element("app-path", workflow(`${name}${id}`, depth + 1));
        return element("sub-workflow", path + some(0.6, () => "<propagate-configuration/>") + inline(id));
      },
    };
    const count = 1 + below(3);
    const nodes = range(count).map((index) => {
      const [id, next] = [`n${index}`, index + 1 < count ? `n${index + 1}` : "end"];
      const kind = pick(["fs", "fs", "failing", "decision", ...(depth < 2 ? ["child", "child"] : [])]);
      if (kind === "decision") {
        const test = pick(["${flag}", "${flag eq 'false'}", `\${empty wf:conf('${pick(NAMES)}')}`]);
        const cases = `<case to="${pick([next, "end"])}">${test}</case><default to="${pick([next, next, "stop"])}"/>`;
        return element("decision", element("switch", cases), `name="${id}"`);
      }
      const exits = `<ok to="${next}"/><error to="${pick([next, next, "stop"])}"/>`;
      return element("action", bodies[kind](id, index) + exits, `name="${id}"`);
    });
    const global = some(0.5, () => element("global", inline("global")));
    const ends = '<kill name="stop"><message>stopped</message></kill><end name="end"/>';
    files[`${name}/workflow.xml`] = element(
      "workflow-app",
      `${parameters(`${name}-parameter`)}${global}<start to="n0"/>${nodes.join("\n")}${ends}`,
      `xmlns="uri:oozie:workflow:0.5" name="${name}"`,
    );
    if (chance(0.5)) {
      files[`${name}/config-default.xml`] = configuration(
        layer(`${name}-default`, (each) => [`\${wf:name()}/${each}`]),
      );
    }
    return `${home}/${name}`;
  }

  function coordinator() {
    const zone = pick(["UTC", "America/Los_Angeles", "Asia/Kolkata", "Europe/London"]);
    const [start, end, frequency] = pick([
      ["2021-03-13T08:00Z", "2021-03-15T09:00Z", "${coord:days(1)}"],
      ["2020-01-31T00:00Z", "2020-03-31T12:00Z", "${coord:months(1)}"],
      ["2020-10-24T23:00Z", "2020-10-25T01:30Z", "${coord:hours(1)}"],
      ["2020-01-15T00:00Z", "2020-03-15T00:00Z", "${coord:endOfMonths(1)}"],
    ]);
    const template = pick(["${YEAR}/${MONTH}/${DAY}/${HOUR}", '${YEAR}/${"$"}{MONTH + 0}/${"$"}{DAY + 0}/${HOUR}']);
    const dataset = element(
      "dataset",
      `<uri-template>${home}/data/${template}</uri-template><done-flag/>`,
      `name="set" frequency="${pick(["${coord:days(1)}", "${coord:hours(6)}"])}" initial-instance="2020-01-01T00:00Z" timezone="${zone}"`,
    );
    const instance = element(
      "instance",
      pick(["${coord:current(0)}", "${coord:current(-1)}", "${coord:offset(-2, 'DAY')}"]),
    );
    const expressions = () => ["${coord:nominalTime()}", "${coord:dataOut('out')}", `\${coord:conf('${pick(NAMES)}')}`];
    const settings = configuration({ ...layer("coordinator", expressions), d: "${coord:dataOut('out')}" });
    files["co/coordinator.xml"] = element(
      "coordinator-app",
      `${parameters("coordinator-parameter")}<datasets>${dataset}</datasets>
      <output-events><data-out name="out" dataset="set">${instance}</data-out></output-events>
      <action><workflow><app-path>${workflow("w", 1)}</app-path>${settings}</workflow></action>`,
      `xmlns="uri:oozie:coordinator:0.4" name="co" frequency="${frequency}" start="${start}" end="${end}" timezone="${zone}"`,
    );
    if (chance(0.5)) files["co/coord-config-default.xml"] = configuration(layer("coordinator-default"));
    if (chance(0.3)) files["co/config-default.xml"] = configuration(layer("beside-the-coordinator"));
    return `${home}/co`;
  }

  function bundle() {
    const settings = settingsOf(layer("member", () => [`\${bundle:conf('${pick(NAMES)}')}`]));
    const member = element("coordinator", element("app-path", coordinator()) + settings, 'name="co"');
    const attributes = 'xmlns="uri:oozie:bundle:0.2" name="all"';
    files["all/bundle.xml"] = element("bundle-app", parameters("bundle-parameter") + member, attributes);
    if (chance(0.5)) files["all/bundle-config-default.xml"] = configuration(layer("bundle-default"));
    return `${home}/all`;
  }

  const [kind, make] = pick([
    ...Array(6).fill(["wf", () => workflow("w", 0)]),
    ["coord", coordinator],
    ["bundle", bundle],
  ]);
  const properties = {
    "user.name": "ann",
    fixed: "job",
    ...layer("job", byReference),
    [`oozie.${kind}.application.path`]: make(),
  };
  if (kind === "wf" && chance(0.3)) {
    files["site.xml"] = configuration(layer("site"));
    properties["oozie.default.configuration.path"] = `${home}/site.xml`;
  }
  return {
    files: Object.fromEntries(Object.entries(files).map(([name, text]) => [`${seed}/${name}`, text])),
    properties,
  };
}
