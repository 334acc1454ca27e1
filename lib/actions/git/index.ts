// The git action: clones a repository into a folder of the store. Lambda has no git command.
import fs from "node:fs";
import { mkdtemp, readdir, readFile, readlink, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { clone, setConfig } from "isomorphic-git";
import { concurrently } from "../../concurrently.ts";
import { UserError } from "../../errors.ts";
import { resolvePath } from "../../hadoop/root.ts";
import { childText } from "../../oozie/xml/element.ts";
import { joinPath } from "../../store/paths.ts";
import type { Store } from "../../store/store.ts";
import type { ActionContext, ActionKind } from "../action.ts";
import { prepare } from "../prepare.ts";
import { readSecrets, safeMessageOf } from "../secrets.ts";
import { withinTime } from "../time-limit.ts";
import { openRemote, type Remote } from "./remotes.ts";

const COPIES_AT_ONCE = 16;

export const git: ActionKind = {
  errorCode: "GIT009",

  async start(context) {
    const destination = resolvePath(context.root, childText(context.body, "destination-uri") ?? "");
    await prepare(context);
    const folder = await mkdtemp(join(tmpdir(), "windrow-git-"));
    try {
      await cloneInto(folder, context);
      await upload(context.store, folder, destination);
      return { do: "finish" };
    } finally {
      await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  },
};

async function cloneInto(dir: string, context: ActionContext): Promise<void> {
  const uri = childText(context.body, "git-uri") ?? "";
  const shown = uri.replace(/^(https?:\/\/)[^/]*@/i, "$1");
  const ref = childText(context.body, "branch") || undefined;
  const secrets = await readSecrets();
  let remote: Remote | undefined;
  try {
    remote = await openRemote(uri, context, secrets);
    const { url, http, onAuth, close = () => {} } = remote;
    await withinTime(context, close, () => clone({ fs, dir, url, http, onAuth, ref, singleBranch: ref !== undefined }));
    await setConfig({ fs, dir, path: "remote.origin.url", value: shown });
  } catch (error) {
    const reason = safeMessageOf(error, secrets).replaceAll(uri, shown);
    const advice = /^HTTP Error: 40[13]/.test(reason) ? ". Set WINDROW_GIT_USERNAME and WINDROW_GIT_PASSWORD." : "";
    throw new UserError(`${shown} could not be cloned: ${reason}${advice}`);
  } finally {
    remote?.close?.();
  }
}

/** A link is stored as git stores it, a file that names its target: followed, it could lead anywhere on the machine. */
async function upload(store: Store, folder: string, destination: string): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  const files = entries.filter((entry) => !entry.isDirectory());
  await store.makeFolder(destination);
  await concurrently(files, COPIES_AT_ONCE, async (file) => {
    const [from, to] = [join(folder, file.name), joinPath(destination, file.name)];
    await store.put(to, file.isSymbolicLink() ? await readlink(from, "buffer") : await readFile(from));
  });
  for (const { name } of entries.filter((entry) => entry.isDirectory())) {
    await upload(store, join(folder, name), joinPath(destination, name));
  }
}
