// A job whose maps say when they ran.
import { action, jobFile, mapReduce, workflowXml } from "./workflows.ts";

const MAPS = [0, 1, 2];

const JOB = jobFile(`
  reducers: 0,
  async map(_line, emit) {
    const started = Date.now();
    await new Promise((resolve) => setTimeout(resolve, 400));
    emit(started, Date.now());
  },
`);

/** The files and the options to give `runToEnd`. */
export function queuedJob(queue, options = {}) {
  const settings = { "mapred.job.queue.name": queue, "windrow.pack": "false" };
  const files = { "workflow.xml": workflowXml([action("job", mapReduce(settings))]), "job.ts": JOB };
  return [files, { data: Object.fromEntries(MAPS.map((map) => [`in/${map}`, "x\n"])), ...options }];
}

export async function mostAtOnce(runs) {
  const parts = await Promise.all(runs.flatMap(({ read }) => MAPS.map((map) => read(`out/part-m-0000${map}`))));
  const spans = parts.map((part) => part.split("\t").map(Number));
  return Math.max(...spans.map(([time]) => spans.filter(([started, ended]) => started <= time && time < ended).length));
}
