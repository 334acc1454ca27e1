// One root stands in for every name node. An action that needs two of them to be different places is refused.

import { currentName } from "../hadoop/property-names.ts";
import { OUTPUT } from "../mapreduce/settings.ts";
import { child, childTexts, descendants } from "../oozie/xml/element.ts";
import type { ActionContext } from "./action.ts";
import { ActionError } from "./action-error.ts";

/** A path on a cluster. Its names stop before the first that is a glob. */
interface Place {
  written: string;
  host: string;
  names: string[];
}

const URI = /\b(?:s?webhdfs|hdfs|viewfs|maprfs):\/\/([^/:\s,]*)(?::\d+)?([^\s,]*)|(?<![^\s,=])(\/[^\s,]*)/gi;
/** As a setting, this is an address and not a folder that is read. */
const WHOLE_CLUSTER = /^(\w+:\/\/[^/]*)?\/?$/;

/** A path with no host is on `nameNode`. Throws before the action has changed anything. */
export async function checkClusters({ body, name, configuration }: ActionContext, nameNode: string): Promise<void> {
  const home = placesIn(nameNode, "")[0]?.host ?? "";
  const placesOf = (texts: (string | undefined)[]) => texts.flatMap((text) => placesIn(text ?? "", home));
  const commands = [...(child(body, "prepare")?.children ?? []), ...(body.name === "fs" ? body.children : [])];
  const copied = placesOf(body.name === "distcp" ? childTexts(body, "arg") : []);
  const deleted = commands.map(({ name, attributes }) => (name === "delete" ? attributes.path : attributes.target));
  const changed = [...placesOf(deleted), ...copied.slice(-1)];
  if (changed.length === 0) return;

  const parts = body.children.filter((each) => each.name !== "configuration" && each.name !== "name-node");
  const texts = parts.flatMap(descendants).flatMap(({ text, attributes }) => [text, attributes.source]);
  const settings = Object.entries(await configuration()).filter(([key]) => currentName(key) !== OUTPUT);
  const named = placesOf([...texts, ...settings.map(([, value]) => value)]);
  const read = [...copied, ...named.filter(({ written }) => !WHOLE_CLUSTER.test(written))];
  for (const lost of changed) {
    const needed = read.find((each) => areApart(each.host, lost.host) && overlap(each.names, lost.names));
    if (!needed) continue;
    const message = `Action "${name}" changes ${lost.written} and reads ${needed.written}, but here one root stands in for both ${lost.host} and ${needed.host}. Give one of the two another folder, or an s3:// path.`;
    throw new ActionError("failed", "ONE_ROOT", message);
  }
}

function placesIn(text: string, home: string): Place[] {
  return [...text.matchAll(URI)].map(([written, host, path, bare]) => {
    const names: string[] = [];
    for (const name of (path ?? bare ?? "").split("/")) {
      if (/[*?[{\\]/.test(name)) break;
      if (name === "..") names.pop();
      else if (name !== "" && name !== ".") names.push(name);
    }
    return { written, host: host?.toLowerCase() || home, names };
  });
}

/** "localhost" is windrow's own name for the root. */
const areApart = (...hosts: [string, string]) =>
  hosts[0] !== hosts[1] && hosts.every((host) => host !== "" && host !== "localhost");

const overlap = (one: string[], other: string[]) => one.every((name, index) => name === (other[index] ?? name));
