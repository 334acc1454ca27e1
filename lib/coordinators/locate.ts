// Finds what a definition names by its path on the cluster: a coordinator, a workflow, a file of datasets.
import { relative, resolve } from "node:path/posix";
import { type Root, resolvePath } from "../hadoop/root.ts";
import { isS3, isWithin, joinPath, nameOf, parentOf } from "../store/paths.ts";
import type { Store } from "../store/store.ts";

export interface SearchContext {
  root: Root;
  /** The store path of the folder that the naming definition was read from. */
  folder: string;
  /** Where its job properties say that it is installed, as a Hadoop path. */
  installed?: string;
}

/** The store path of the file at `path`, or of the file `usualName` in the folder there. */
export async function locate(store: Store, from: SearchContext, path: string, usualName?: string) {
  for (const candidate of candidatesFor(from, path)) {
    const isFolder = usualName !== undefined && (await store.stat(candidate))?.kind === "folder";
    const file = isFolder ? joinPath(candidate, usualName) : candidate;
    if ((await store.stat(file))?.kind === "file") return file;
  }
  return undefined;
}

/**
 * An application need not be installed in the root to be run. What it names inside its own folder comes from there,
 * whatever the root holds. Anything else comes from the root, and failing that from beside the application.
 */
function candidatesFor({ root, folder, installed }: SearchContext, path: string): string[] {
  if (path === "") return [];
  const inRoot = resolvePath(root, path);
  const wanted = onCluster(root, path);
  if (isS3(wanted) || isS3(folder)) return [inRoot];

  const home = installed ? onCluster(root, installed).replace(/\/[^/]*\.xml$/, "") : undefined;
  const moved = home === undefined || isS3(home) ? undefined : resolve(folder, relative(home, wanted));
  if (moved && isWithin(folder, moved)) return [moved, inRoot];

  const names = wanted.split("/").slice(1);
  const endings = names.map((_, index) => joinPath(folder, ...names.slice(index)));
  const beside = moved && isWithin(parentOf(folder) ?? folder, moved) ? [moved] : [];
  const itself = path === "." || nameOf(wanted) === nameOf(folder) ? [folder] : [];
  return [inRoot, ...beside, ...itself, ...endings];
}

const onCluster = ({ user }: Root, path: string) => resolvePath({ folder: "/", user }, path);
