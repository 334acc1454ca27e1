// What each type of action can be given in code. A member is its XML element, spelt in camel case.
import type { Properties } from "../../hadoop/configuration.ts";

interface Settings {
  jobXml?: string[];
  configuration?: Properties;
}

export interface Global extends Settings {
  resourceManager?: string;
  nameNode?: string;
  launcher?: {
    "memory.mb"?: number;
    vcores?: number;
    javaOpts?: string;
    env?: string;
    queue?: string;
    sharelib?: string;
    viewAcl?: string;
    modifyAcl?: string;
  };
}

interface Prepared {
  prepare?: { delete?: string[]; mkdir?: string[] };
}

interface Launched extends Global, Prepared {
  file?: string[];
  archive?: string[];
}

interface Scripted extends Launched {
  param?: string[];
  argument?: string[];
}

type Hive = Scripted & ({ script: string } | { query: string });

interface Reach {
  path: string;
  dirFiles?: boolean;
  recursive?: boolean;
}

type FsCommand =
  | { delete: string }
  | { mkdir: string }
  | { touchz: string }
  | { move: { source: string; target: string } }
  | { chmod: Reach & { permissions: string } }
  | { chgrp: Reach & { group: string } };

export interface Bodies {
  mapReduce: Launched & {
    streaming?: {
      mapper?: string;
      reducer?: string;
      recordReader?: string;
      recordReaderMapping?: string[];
      env?: string[];
    };
    pipes?: {
      map?: string;
      reduce?: string;
      inputformat?: string;
      partitioner?: string;
      writer?: string;
      program?: string;
    };
    configClass?: string;
  };
  java: Launched & {
    mainClass: string;
    javaOpts?: string;
    javaOpt?: string[];
    arg?: string[];
    captureOutput?: boolean;
  };
  shell: Launched & { exec: string; argument?: string[]; envVar?: string[]; captureOutput?: boolean };
  fs: Settings & { nameNode?: string; commands: FsCommand[] };
  subWorkflow: { appPath: string; propagateConfiguration?: boolean; configuration?: Properties };
  email: {
    to: string;
    cc?: string;
    bcc?: string;
    subject: string;
    body: string;
    contentType?: string;
    attachment?: string;
  };
  ssh: { host: string; command: string; args?: string[]; arg?: string[]; captureOutput?: boolean };
  distcp: Omit<Global, "jobXml"> & Prepared & { javaOpts?: string; arg: string[] };
  git: Pick<Global, "resourceManager" | "nameNode" | "configuration"> &
    Prepared & { gitUri: string; branch?: string; keyPath?: string; destinationUri: string };
  pig: Scripted & { script: string };
  hive: Hive;
  hive2: Hive & { jdbcUrl: string; password?: string };
  spark: Launched & {
    master: string;
    mode?: string;
    name: string;
    class?: string;
    jar: string;
    sparkOpts?: string;
    arg?: string[];
  };
  sqoop: Launched & ({ command: string } | { arg: string[] });
  /** An action that `defineAction` supplies. `elements` are written as they are spelt. */
  custom: { type: string; namespace: string; elements?: Record<string, string | string[]> };
}

/** An object with one member, named for the action's type. */
export type Body = { [Type in keyof Bodies]: Pick<Bodies, Type> }[keyof Bodies];
