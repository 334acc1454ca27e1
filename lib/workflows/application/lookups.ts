import { matchPaths } from "../../formats/globs.ts";
import { exists, type MetastoreContext } from "../../metastore/hcatalog/partitions.ts";

/** How a workflow's EL finds out about files and partitions. */
export const lookupsIn = (context: MetastoreContext) => ({
  ...context,
  matchesAny: async (pattern: string) => (await matchPaths(context.store, context.root, pattern)).length > 0,
  hasPartition: (uri: string) => exists(context, uri),
});
