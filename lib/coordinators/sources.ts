// Where datasets live: one entry for each URI scheme.
import { checkDeletable } from "../actions/prepare.ts";
import { type Root, resolvePath } from "../hadoop/root.ts";
import type { Dataset } from "../oozie/coordinator/model.ts";
import { own } from "../oozie/el/language.ts";
import { type Problem, unsupported } from "../oozie/problems.ts";
import { joinPath } from "../store/paths.ts";
import type { Store } from "../store/store.ts";

/** A view of some datasets. It may remember what it has seen, so it is opened afresh for each tick. */
export interface Source {
  /** What the instance at `uri` lacks, in words that tell a user where to put it. Undefined if it is complete. */
  lack(uri: string, doneFlag: string): Promise<string | undefined>;
  /** False only if no instance's URI starts with `prefix`. A search skips whole years and months by it. */
  mayHold(prefix: string): Promise<boolean>;
  remove(uri: string): Promise<void>;
}

type OpenSource = (store: Store, root: Root) => Source;

const FILE_SCHEMES = ["", "hdfs", "webhdfs", "swebhdfs", "viewfs", "maprfs", "file", "s3", "s3a", "s3n"];

const SOURCES: Record<string, OpenSource> = Object.fromEntries(FILE_SCHEMES.map((scheme) => [scheme, fileSource]));

const schemeOf = (uri: string) => /^([a-z][a-z\d+.-]*):\/\//i.exec(uri)?.[1]?.toLowerCase() ?? "";

export function checkSources(datasets: Dataset[]): Problem[] {
  return datasets.flatMap(({ name, template, at }) => {
    const scheme = schemeOf(template);
    if (own(SOURCES, scheme)) return [];
    const message = `the dataset "${name}" is at ${scheme}://, which windrow cannot watch. Use hdfs:// or s3:// paths.`;
    return [{ ...unsupported(at, message), feature: scheme }];
  });
}

/** Gives the source of a dataset that has passed `checkSources`. */
export type Sources = (dataset: Dataset) => Source;

export function openSources(store: Store, root: Root): Sources {
  const open = remembering((scheme) => (own(SOURCES, scheme) ?? fileSource)(store, root));
  return ({ template }) => open(schemeOf(template));
}

function fileSource(store: Store, root: Root): Source {
  const stat = remembering((path) => store.stat(path));
  const list = remembering((folder) => store.list(folder));
  return {
    async lack(uri, doneFlag) {
      const path = resolvePath(root, doneFlag ? joinPath(uri, doneFlag) : uri);
      return (await stat(path)) ? undefined : path;
    },
    async mayHold(prefix) {
      const cut = prefix.lastIndexOf("/") + 1;
      // The name of a bucket may hold a time too, and buckets are not listed.
      if (/^(\w+:\/\/)?$/.test(prefix.slice(0, cut))) return true;
      const folder = resolvePath(root, prefix.slice(0, cut));
      return (await list(folder)).some(({ path }) => path.startsWith(joinPath(folder, prefix.slice(cut))));
    },
    async remove(uri) {
      const path = resolvePath(root, uri);
      checkDeletable(root, path);
      await store.remove(path);
    },
  };
}

function remembering<Result>(call: (key: string) => Result): (key: string) => Result {
  const known = new Map<string, Result>();
  return (key) => {
    const result = known.get(key) ?? call(key);
    known.set(key, result);
    return result;
  };
}
