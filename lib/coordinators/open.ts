// A coordinator as those who tick and operate it see it.
import type { Coordinator } from "../oozie/coordinator/model.ts";
import { readCoordinator } from "../oozie/coordinator/read.ts";
import { own } from "../oozie/el/language.ts";
import { refuseIfAny } from "../oozie/problems.ts";
import { parseXml } from "../oozie/xml/parse.ts";
import type { Home } from "../workflows/engine.ts";
import { ScheduleFolder } from "./folder.ts";
import type { CoordinatorSubmission } from "./records.ts";

export interface OpenCoordinator {
  id: string;
  folder: ScheduleFolder;
  submission: CoordinatorSubmission;
  coordinator: Coordinator;
}

const MAX_REMEMBERED = 256;

/** Reading a definition again would be most of a tick's work. */
const remembered = new Map<string, Coordinator>();

export async function openCoordinator(home: Home, id: string): Promise<OpenCoordinator> {
  const folder = new ScheduleFolder(home, id);
  const submission = await folder.submission();
  return { id, folder, submission, coordinator: await coordinatorOf(submission) };
}

type Definition = Pick<CoordinatorSubmission, "xml" | "file" | "includes" | "properties">;

export async function coordinatorOf({ xml, file, includes, properties }: Definition): Promise<Coordinator> {
  const key = JSON.stringify([xml, file, includes, properties]);
  const known = remembered.get(key);
  if (known) return known;

  const { coordinator, problems, missing } = await readCoordinator(parseXml(xml, file), properties, async (path) => {
    const source = own(includes, path);
    return source && parseXml(source.xml, source.file);
  });
  refuseIfAny([...problems, ...missing]);
  if (!coordinator) throw new Error(`${file} has no problem, and yet could not be read.`);
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  remembered.set(key, coordinator);
  return coordinator;
}
