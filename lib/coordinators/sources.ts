// Where datasets live: one entry for each URI scheme.
import { checkDeletable } from "../actions/prepare.ts";
import { UserError } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { type Address, isHcat, parseAddress } from "../hadoop/hcat-uri.ts";
import { resolvePath } from "../hadoop/root.ts";
import {
  drop,
  type MetastoreContext,
  noSuchTable,
  type RunHive,
  readTable,
  unsupportedMetastore,
} from "../metastore/hcatalog/partitions.ts";
import { mayHaveValue, partitionsAt } from "../metastore/hcatalog/table.ts";
import type { Dataset } from "../oozie/coordinator/model.ts";
import { uriAt } from "../oozie/coordinator/resolve.ts";
import { own } from "../oozie/el/language.ts";
import { invalid, type Problem, unsupported } from "../oozie/problems.ts";
import { joinPath } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import type { CoordinatorSubmission } from "./records.ts";

/** A view of some datasets. It may remember what it has seen, so it is opened afresh for each tick. */
export interface Source {
  /** What the instance at `uri` lacks, in words that tell a user where to put it. Undefined if it is complete. */
  lack(uri: string, doneFlag: string): Promise<string | undefined>;
  /** False only if no instance's URI starts with `prefix`. A search skips whole years and months by it. */
  mayHold(prefix: string): Promise<boolean>;
  remove(uri: string, runHive: RunHive): Promise<void>;
}

type OpenSource = (site: MetastoreContext) => Source;

const FILE_SCHEMES = ["", "hdfs", "webhdfs", "swebhdfs", "viewfs", "maprfs", "file", "s3", "s3a", "s3n"];

const SOURCES: Record<string, OpenSource> = {
  ...Object.fromEntries(FILE_SCHEMES.map((scheme) => [scheme, fileSource])),
  hcat: partitionSource,
};

const schemeOf = (uri: string) => /^([a-z][a-z\d+.-]*):\/\//i.exec(uri)?.[1]?.toLowerCase() ?? "";

export function checkSources(datasets: Dataset[], properties: Properties): Problem[] {
  return datasets.flatMap((dataset) => {
    const { name, template, at } = dataset;
    const scheme = schemeOf(template);
    if (isHcat(template)) return checkPartitions(dataset, properties);
    if (own(SOURCES, scheme)) return [];
    const message = `the dataset "${name}" is at ${scheme}://, which windrow cannot watch. Use hdfs://, s3:// or hcat://.`;
    return [{ ...unsupported(at, message), feature: scheme }];
  });
}

function checkPartitions({ template, clock, at }: Dataset, properties: Properties): Problem[] {
  const reason = unsupportedMetastore(properties);
  if (reason) return [{ ...unsupported(at, reason), feature: "hcat" }];
  try {
    parseAddress(uriAt(template, 0, clock));
    return [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [invalid(at, "E0906", error.reason)];
  }
}

/** Gives the source of a dataset that has passed `checkSources`. */
export type Sources = (dataset: Dataset) => Source;

export function openSources(store: Store, { root, properties }: CoordinatorSubmission): Sources {
  const open = remembering((scheme) => (own(SOURCES, scheme) ?? fileSource)({ store, root, properties }));
  return ({ template }) => open(schemeOf(template));
}

function fileSource({ store, root }: MetastoreContext): Source {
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

/** A partition has no done-flag: it is complete once the metastore has it. */
function partitionSource(site: MetastoreContext): Source {
  const tableAt = remembering((uri) => readTable(site, parseAddress(uri)));
  const tableOf = ({ database, table }: Address) => tableAt(`hcat://any/${database}/${table}`);
  return {
    async lack(uri) {
      const address = parseAddress(uri);
      try {
        const table = await tableOf(address);
        if (!table) return `${uri} (${noSuchTable(site, address)})`;
        return address.partition.size === 0 || partitionsAt(table, address).length > 0 ? undefined : uri;
      } catch (error) {
        // The server may come back, and the table may be made anew.
        if (error instanceof UserError) return `${uri} (${error.message})`;
        throw error;
      }
    },
    async mayHold(prefix) {
      const [, settled, key = "", start = ""] = /^(.*[/;])(\w+)=([^;%]*)$/.exec(prefix) ?? [];
      if (!settled) return true;
      try {
        const address = parseAddress(settled);
        const table = await tableOf(address);
        return table !== undefined && mayHaveValue(table, address, key, start);
      } catch (error) {
        if (error instanceof UserError) return false;
        throw error;
      }
    },
    remove: (uri, runHive) => drop(site, uri, runHive),
  };
}

/** Calls `call` once for each key. */
function remembering<Result>(call: (key: string) => Result): (key: string) => Result {
  const known = new Map<string, Result>();
  return (key) => {
    const result = known.get(key) ?? call(key);
    known.set(key, result);
    return result;
  };
}
