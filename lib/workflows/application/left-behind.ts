// What is never uploaded to a stack, wherever it lies.
import { Refusal } from "../../errors.ts";
import { nameOf } from "../../store/paths.ts";
import { type Entry, readable, type Store } from "../../store/store.ts";

const TOOLS_OWN = new Set(["node_modules", ".git", "cdk.out"]);
const SECRET =
  /^\.(env([.-].*)?|envrc|dev\.vars|npmrc|yarnrc(\.yml)?|netrc|pypirc|pgpass|git-credentials|aws|ssh|gnupg|docker|kube)$/i;
const LIKELY_SECRET = /\.(env|pem|key|tfstate|tfvars)$|^id_(rsa|dsa|ecdsa|ed25519)$|^credentials(\.json)?$/i;

const isSecret = (path: string) => SECRET.test(nameOf(path));

/** Such a file is uploaded only if something names it. */
export const isLikelySecret = (path: string): boolean => LIKELY_SECRET.test(nameOf(path));

/** `at` is what asks for the file. */
export function refuseSecret(path: string, at: string): void {
  if (!path.split("/").some(isSecret)) return;
  throw new Refusal(
    `${at}: ${path} is where secrets are kept, and windrow never uploads it. Read them from Secrets Manager, or give ` +
      "the file another name if it holds none.",
  );
}

/** The files to upload from a local folder. */
export async function filesBelow(store: Store, folder: string): Promise<Entry[]> {
  const entries = (await store.list(folder)).filter(({ path }) => !TOOLS_OWN.has(nameOf(path)) && !isSecret(path));
  const found = entries.map((entry) => (entry.kind === "file" ? [readable(entry)] : filesBelow(store, entry.path)));
  return (await Promise.all(found)).flat();
}
