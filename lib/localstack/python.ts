// LocalStack runs on one release of Python only.
import { execFile } from "node:child_process";
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { Refusal } from "../errors.ts";

const RELEASE = "3.13";

/** The path of a Python 3.13, which uv fetches if there is none. */
export async function findPython(signal: AbortSignal): Promise<string> {
  const fetched = () => outputOf("uv", ["python", "install", RELEASE], signal).then(() => installedPython(signal));
  const python = (await installedPython(signal)) ?? (await fetched());
  if (python) return python;
  throw new Refusal(
    `LocalStack needs Python ${RELEASE}, which is neither on PATH nor in pyenv. ` +
      "Install it, or install uv (https://docs.astral.sh/uv/) and windrow will fetch it.",
  );
}

/** From PATH, else from pyenv, else from those that uv has. */
export async function installedPython(signal?: AbortSignal): Promise<string | undefined> {
  async function* candidates() {
    yield* [`python${RELEASE}`, "python3", "python"];
    yield* await pyenvPythons();
    yield await outputOf("uv", ["python", "find", "--no-project", RELEASE], signal);
  }

  const describe = `import sys; print(sys.executable if sys.version.startswith("${RELEASE}.") else "")`;
  for await (const candidate of candidates()) {
    const python = candidate && (await outputOf(candidate, ["-I", "-c", describe], signal));
    if (python) return python;
  }
  return undefined;
}

function outputOf(command: string, args: string[], signal?: AbortSignal): Promise<string | undefined> {
  return promisify(execFile)(command, args, { signal }).then(
    ({ stdout }) => stdout.trim(),
    () => undefined,
  );
}

/** pyenv's shim for a version fails unless that version is selected, so its folder is read instead. */
async function pyenvPythons(): Promise<string[]> {
  const versions = join(process.env.PYENV_ROOT || join(homedir(), ".pyenv"), "versions");
  const names = await readdir(versions).catch(() => []);
  // "3.13.2t" is a free-threaded build, for which not every package has a wheel.
  return names
    .filter((name) => name.replace(/\.\d+$/, "") === RELEASE)
    .map((name) => join(versions, name, "bin/python"));
}
