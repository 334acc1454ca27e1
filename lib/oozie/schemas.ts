// The structure of workflows, extension actions and SLAs, in every version that Oozie has published.
import { type Grammar, type Schemas, type Since, versionedSchemas } from "./xml/grammar.ts";

/** Rules that workflows, coordinators and bundles share. */
export const PROPERTY_RULES: Grammar = {
  configuration: "property+",
  property: "name value description?",
  parameters: "property+",
  "parameters/property": "name value? description?",
};

export const SLA_0_1 = "{uri:oozie:sla:0.1}info?";
export const ANY_SLA = "({uri:oozie:sla:0.1}info|{uri:oozie:sla:0.2}info)?";

export const SLA_SCHEMAS = versionedSchemas("uri:oozie:sla", "info", ["0.1", "0.2"], (since) => ({
  info: since(
    "0.2",
    "nominal-time should-start? should-end max-duration? alert-events? alert-contact? notification-msg? upstream-apps?",
    `app-name nominal-time should-start should-end parent-client-id? parent-sla-id? notification-msg? alert-contact
     dev-contact qa-contact se-contact alert-frequency? alert-percentage? upstream-apps?`,
  ),
}));

const ACTION_RULES: Grammar = {
  ...PROPERTY_RULES,
  prepare: "delete* mkdir*",
  delete: "@path",
  mkdir: "@path",
  "capture-output": "",
  launcher: "(memory.mb|vcores|java-opts|env|queue|sharelib|view-acl|modify-acl)*",
  "memory.mb": "#text:unsigned",
  vcores: "#text:unsigned",
};

/** How most actions open. The cluster's addresses became optional in the version `optionalSince`. */
function opening(since: Since, optionalSince: string): string {
  const older = since(optionalSince, "job-tracker? name-node?", "job-tracker name-node");
  return `${since("1.0", "(job-tracker|resource-manager)? name-node?", older)} prepare?`;
}

/** An action's settings. Several job-xml files are allowed from the version `manySince`. */
function settings(since: Since, manySince: string): string {
  return `${since("1.0", "launcher?")} ${since(manySince, "job-xml*", "job-xml?")} configuration?`;
}

function workflowGrammar(since: Since): Grammar {
  const sla = since("0.5", ANY_SLA, since("0.2", SLA_0_1));
  // Of the versions that have setrep and skip-trash, 0.5 is both the first and the last.
  const only05 = (words: string) => since("1.0", "", since("0.5", words));
  return {
    ...ACTION_RULES,
    "workflow-app": `@name ${since("0.4", "parameters? global?")} ${since("0.2.5", "credentials?")}
      start (decision|fork|join|kill|action)* end ${sla}`,
    global: `${since("1.0", "(job-tracker|resource-manager)?", "job-tracker?")} name-node? ${settings(since, "0.4")}`,
    credentials: "credential*",
    credential: "@name @type property*",

    start: "@to:identifier",
    end: "@name:identifier",
    kill: "@name:identifier message",
    decision: "@name:identifier switch",
    switch: "case+ default",
    case: "@to:identifier #text",
    default: "@to:identifier",
    fork: "@name:identifier path path+",
    path: "@start:identifier",
    join: "@name:identifier @to:identifier",
    action: `@name:identifier ${since("0.2.5", "@cred?")} ${since("0.3", "@retry-max? @retry-interval?")}
      ${since("0.5", "@retry-policy?")}
      (map-reduce|pig|sub-workflow|fs|java${since("0.2", "", "|ssh|http|email")}|#other) ok error ${sla}`,
    ok: "@to:identifier",
    error: "@to:identifier",

    "map-reduce": `${opening(since, "0.4")} (streaming|pipes)? ${settings(since, "0.4")}
      ${since("0.5", "config-class?")} file* archive*`,
    streaming: "mapper? reducer? record-reader? record-reader-mapping* env*",
    pipes: "map? reduce? inputformat? partitioner? writer? program?",
    pig: `${opening(since, "0.4")} ${settings(since, "0.4")} script param* ${since("0.2", "argument*")} file* archive*`,
    java: `${opening(since, "0.4")} ${settings(since, "0.4")} main-class
      ${since("0.4", "(java-opts|java-opt+)?", "java-opts?")} arg* file* archive* capture-output?`,
    "sub-workflow": "app-path propagate-configuration? configuration?",
    "propagate-configuration": "",

    fs: `${since("0.4", "name-node? job-xml* configuration?")}
      (delete|mkdir|move|chmod${since("0.4", "|touchz")}${since("0.4.5", "|chgrp")}${only05("|setrep")})*`,
    delete: `@path ${only05("@skip-trash:boolean?")}`,
    move: "@source @target",
    chmod: `@path @permissions @dir-files? ${since("0.4", "recursive?")}`,
    chgrp: "@path @group @dir-files? recursive?",
    recursive: "",
    touchz: "@path",
    setrep: "@path @replication-factor:short",

    ssh: "host command args* capture-output?",
    email: "to subject message?",
    http: "http-url post? (wait|continue) capture-output",
    post: "@content-type #text",
    wait: "",
    continue: "",
  };
}

function extension(name: string, versions: string[], ruleOf: (since: Since) => string) {
  return versionedSchemas(`uri:oozie:${name}-action`, name, versions, (since) => ({
    ...ACTION_RULES,
    [name]: ruleOf(since),
  }));
}

export const WORKFLOW_SCHEMAS: Schemas = new Map([
  ...versionedSchemas(
    "uri:oozie:workflow",
    "workflow-app",
    ["0.1", "0.2", "0.2.5", "0.3", "0.4", "0.4.5", "0.5", "1.0"],
    workflowGrammar,
  ),
  ...SLA_SCHEMAS,
  ...extension(
    "distcp",
    ["0.1", "0.2", "1.0"],
    (since) => `${opening(since, "0.2")} ${since("1.0", "launcher?")} configuration? java-opts? arg*`,
  ),
  ...extension(
    "email",
    ["0.1", "0.2"],
    (since) => `to cc? ${since("0.2", "bcc?")} subject body ${since("0.2", "content_type? attachment?")}`,
  ),
  ...extension(
    "git",
    ["1.0"],
    () => "resource-manager? name-node prepare? git-uri branch? key-path? destination-uri configuration?",
  ),
  ...extension(
    "hive",
    ["0.2", "0.3", "0.4", "0.5", "0.6", "1.0"],
    (since) => `${opening(since, "0.4")} ${settings(since, "0.3")} ${since("0.6", "(script|query)", "script")}
      param* ${since("0.5", "argument*")} file* archive*`,
  ),
  ...extension(
    "hive2",
    ["0.1", "0.2", "1.0"],
    (since) => `${opening(since, "0.1")} ${settings(since, "0.1")} jdbc-url password?
      ${since("0.2", "(script|query)", "script")} param* argument* file* archive*`,
  ),
  ...extension(
    "shell",
    ["0.1", "0.2", "0.3", "1.0"],
    (since) => `${opening(since, "0.3")} ${settings(since, "0.2")}
      exec argument* env-var* file* archive* capture-output?`,
  ),
  ...extension(
    "spark",
    ["0.1", "0.2", "1.0"],
    (since) => `${opening(since, "0.2")} ${settings(since, "0.1")}
      master mode? name class? jar spark-opts? arg* ${since("0.2", "file* archive*")}`,
  ),
  ...extension(
    "sqoop",
    ["0.2", "0.3", "0.4", "1.0"],
    (since) => `${opening(since, "0.4")} ${settings(since, "0.3")} (command|arg+) file* archive*`,
  ),
  ...extension(
    "ssh",
    ["0.1", "0.2"],
    (since) => `host command ${since("0.2", "(args+|arg+)?", "args*")} capture-output?`,
  ),
]);
