// The root stands in for HDFS. No path in a workflow or a job's properties reaches the machine outside it.
import { join, relative } from "node:path/posix";
import * as v from "valibot";
import { UserError } from "../errors.ts";
import { isS3, isWithin, joinPath, s3PathOf } from "../store/paths.ts";

export const Root = v.object({
  /** A store path. Jobs given on the command line have "/". */
  folder: v.string(),
  /** Relative paths start at /user/NAME. */
  user: v.string(),
  /** What the command line has brought in from outside the root: a store path for each name under /_mounts. */
  mounts: v.optional(v.record(v.string(), v.string())),
});
export type Root = v.InferOutput<typeof Root>;

const MOUNTS = "_mounts";

/** Schemes that name a cluster's own file system. */
const CLUSTER = /^(?:hdfs|webhdfs|swebhdfs|viewfs|maprfs|file):(?:\/\/[^/]*|(?=\/))/i;

export const canReach = (scheme: string): boolean => /^s3[an]?$/i.test(scheme) || CLUSTER.test(`${scheme}://`);

/**
 * The store path for a Hadoop path. Globs pass through untouched.
 * A relative path starts at `base`, a Hadoop path that is the user's home unless given.
 */
export function resolvePath(root: Root, path: string, base = `/user/${root.user}`): string {
  const s3 = s3PathOf(path);
  if (s3) return s3;
  if (path === "") throw new UserError("A path is empty.");
  const bare = CLUSTER.test(path) ? `/${path.replace(CLUSTER, "")}` : path;
  const scheme = /^([a-z][a-z0-9+.-]*):\/\//i.exec(bare)?.[1];
  if (scheme) throw new UserError(`${path}: windrow cannot reach ${scheme}:// paths. Use an hdfs:// or s3:// path.`);
  if (!bare.startsWith("/")) return resolvePath(root, `${base}/${bare}`, "/");

  const names: string[] = [];
  for (const name of bare.split("/")) {
    if (name === ".." && names.pop() === undefined)
      throw new UserError(`${path} climbs out of the root, ${root.folder}.`);
    if (name !== ".." && name !== "." && name !== "") names.push(name);
  }
  const [top, name = "", ...rest] = names;
  const mounted = top === MOUNTS && root.mounts && Object.hasOwn(root.mounts, name) ? root.mounts[name] : undefined;
  return mounted === undefined ? below(root.folder, names) : below(mounted, rest);
}

const below = (folder: string, names: string[]) => (names.length === 0 ? folder : joinPath(folder, ...names));

/** Whether Hadoop or Oozie would find a glob, a list, a `${variable}` or an `&entity;` in this path, or would trim or tidy it. */
const isMisread = (path: string): boolean => /[\\,*?[\]{}]|&#?\w+;|\s$|(?<!^s3:)\/\.{0,2}\/|\/\.\.?$/.test(path);

/**
 * The Hadoop path of a store path, and a root in which it has that meaning. One that lies outside `root`, or would be
 * misread, is mounted as `name`.
 */
export function mountPath(root: Root, storePath: string, name: string): { root: Root; path: string } {
  const path = isS3(storePath) ? storePath : pathWithin(root, storePath);
  if (path !== undefined && !isMisread(path)) return { root, path };
  return { root: { ...root, mounts: { ...root.mounts, [name]: storePath } }, path: `/${MOUNTS}/${name}` };
}

function pathWithin(root: Root, storePath: string): string | undefined {
  const mounted = Object.entries(root.mounts ?? {}).map(([name, folder]) => ({ at: `/${MOUNTS}/${name}`, folder }));
  const holders = [{ at: "/", folder: root.folder }, ...mounted].filter(({ folder }) => isWithin(folder, storePath));
  return holders.map(({ at, folder }) => join(at, relative(folder, storePath))).find((path) => !isMisread(path));
}
