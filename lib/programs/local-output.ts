import { relative } from "node:path";
import type { Task } from "../mapreduce/program.ts";
import { fileStore } from "../store/files.ts";
import { readable } from "../store/store.ts";

/** What a program has left in a local folder joins the job's output, if its attempt wins. */
export async function addFolderToOutput(task: Task, folder: string): Promise<void> {
  for (const { path, size } of (await fileStore.list(folder, { recursive: true })).map(readable)) {
    const sink = await task.openOutputFile(relative(folder, path));
    for await (const chunk of fileStore.read(path, { start: 0, end: size })) await sink.write(chunk);
    await sink.close();
  }
}
