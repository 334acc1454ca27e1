// What a file system's failures mean: which are the user's to mend, and which only say that a path is missing.
import { codeOf, UserError } from "../../errors.ts";

/** Trying again would not mend these. */
const LASTING: Record<string, string> = {
  EACCES: "permission denied",
  EEXIST: "a file stands where a folder is needed",
  EISDIR: "it is a folder, not a file",
  ELOOP: "its symbolic links go round in a loop",
  ENAMETOOLONG: "the name is too long",
  ENOTDIR: "a file stands where a folder is needed",
  EPERM: "the file system does not permit it",
  EROFS: "the file system is read-only",
};

/** The result of `operation`, whose lasting failure becomes a UserError. `verb` says what it does to `path`. */
export async function explaining<Result>(verb: string, path: string, operation: Promise<Result>): Promise<Result> {
  try {
    return await operation;
  } catch (error) {
    const reason = LASTING[codeOf(error) ?? ""];
    throw reason ? new UserError(`Cannot ${verb} ${path}: ${reason}.`, undefined, { cause: error }) : error;
  }
}

export async function unlessMissing<Result>(operation: Promise<Result>): Promise<Result | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}
