import { commaList } from "../../hadoop/configuration.ts";
import { resolvePath } from "../../hadoop/root.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import type { JobView } from "../../mapreduce/program.ts";
import { cacheFile } from "../working-folder.ts";

/** The files that the job was given, and those that its properties name. */
export function cacheFilesOf({ spec, conf }: JobView): CacheFile[] {
  const listed = (property: string, unpack: boolean) =>
    commaList(conf.get(property)).map((uri) => cacheFile(uri, unpack, (path) => resolvePath(spec.root, path)));
  return [
    ...spec.files,
    ...listed("mapreduce.job.cache.files", false),
    ...listed("mapreduce.job.cache.archives", true),
  ];
}
