// admin/list_sharelib and admin/update_sharelib.
import { hostname } from "node:os";
import { messageOf, Refusal } from "../../errors.ts";
import { placesOf, shareLib } from "../../jvm/jars.ts";
import { JAR_SETS, libraries, shareLibFolder } from "../../workflows/application/share-lib.ts";
import { checkAdmin } from "./access.ts";
import type { Call } from "./call.ts";

const MOST_WILDCARDS = 4;

/** With `lib`, the files of the libraries that it matches. Those of windrow's own are listed before they are fetched. */
export async function listShareLib({ service: { engine }, query }: Call) {
  const all = [...(await libraries(engine))].sort(([a], [b]) => (a < b ? -1 : 1));
  const wanted = query.get("lib");
  if (!wanted) return { sharelib: all.map(([name]) => ({ name })) };
  const pattern = patternOf(wanted);
  const sharelib = all
    .filter(([name]) => pattern.test(name))
    .map(([name, { sets, files }]) => ({ name, files: [...sets.flatMap((set) => placesOf(engine, set)), ...files] }));
  return { sharelib };
}

/** Oozie takes any regular expression, with which a caller could keep the server busy. */
function patternOf(text: string): RegExp {
  const parts = text.split(/\.?\*/);
  if (!/^[\w.*|-]+$/.test(text) || parts.length > MOST_WILDCARDS + 1) {
    throw new Refusal(`lib takes names between |, with up to ${MOST_WILDCARDS} of * for any text.`, "E0302");
  }
  return new RegExp(`^(?:${parts.join(".*")})$`);
}

/** Fetches windrow's own libraries now, and not on first use. */
export async function updateShareLib({ service, user, origin, query }: Call) {
  await checkAdmin(service.settings, user);
  let status = "Successful";
  try {
    for (const set of JAR_SETS) await shareLib(service.engine, set);
  } catch (error) {
    status = messageOf(error);
  }
  const folder = shareLibFolder(service.engine);
  const host = origin ? `${origin}/oozie` : hostname();
  const reply = { sharelibUpdate: { host, status, sharelibDirOld: folder, sharelibDirNew: folder } };
  return query.get("allservers") === "true" ? [reply] : reply;
}
