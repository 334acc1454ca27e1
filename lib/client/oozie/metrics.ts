// A service's metrics. Figures of jobs come from the store, so all its servers give the same.
import { parseQueues, QUEUES } from "../../mapreduce/queues.ts";
import type { Service } from "../service.ts";
import type { Call } from "./call.ts";
import type { Summary } from "./kind.ts";
import { KINDS } from "./kinds.ts";

const RECENT_MILLISECONDS = 3600_000;

type Sample = [labels: Record<string, string>, value: number];

interface Gauge {
  name: string;
  help: string;
  samples: Sample[];
}

/** As Oozie's admin/metrics. */
export async function metrics({ service }: Call) {
  return { gauges: flattened(await gaugesOf(service)), counters: {}, timers: {}, histograms: {} };
}

export const prometheusText = async (service: Service) => (await gaugesOf(service)).map(format).join("");

async function gaugesOf(service: Service): Promise<Gauge[]> {
  const now = Date.now();
  const kinds = await Promise.all(KINDS.map(async (kind) => ({ ...kind, jobs: await kind.list(service) })));
  const byStatus = (isCounted: (job: Summary) => boolean) =>
    kinds.flatMap(({ jobType, statuses, jobs }) =>
      statuses.map((status): Sample => {
        return [{ type: jobType, status }, jobs.filter((job) => job.status === status && isCounted(job)).length];
      }),
    );
  const running = (await service.catalog.runs()).filter(({ status }) => status === "RUNNING");
  const oldest = running.reduce((least, { started = now }) => Math.min(least, started), now);
  const queues = service.engine.fleet.queues ?? parseQueues(service.settings.forRuns?.[QUEUES]) ?? {};

  return [
    { name: "windrow_jobs", help: "Jobs on record.", samples: byStatus(() => true) },
    {
      name: "windrow_jobs_ended_last_hour",
      help: "Jobs that ended in the last hour.",
      samples: byStatus(({ ended = 0 }) => now - ended < RECENT_MILLISECONDS),
    },
    single("windrow_oldest_running_seconds", "Age of the oldest running workflow.", (now - oldest) / 1000),
    {
      name: "windrow_queue_capacity_tasks",
      help: "Each queue's cap.",
      samples: Object.entries(queues).map(([queue, cap]) => [{ queue }, cap]),
    },
    single("process_resident_memory_bytes", "The server's resident memory.", process.memoryUsage.rss()),
    single("process_start_time_seconds", "When the server started.", Math.round(performance.timeOrigin / 1000)),
  ];
}

const single = (name: string, help: string, value: number): Gauge => ({ name, help, samples: [[{}, value]] });

/** As Oozie's API gives them: the labels are part of the name. */
function flattened(gauges: Gauge[]) {
  const entries = gauges.flatMap(({ name, samples }) =>
    samples.map(([labels, value]) => [[name, ...Object.values(labels)].join("."), { value }]),
  );
  return Object.fromEntries(entries);
}

function format({ name, help, samples }: Gauge): string {
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([label, word]) => `${label}=${JSON.stringify(word)}`);
    return `${name}${pairs.length > 0 ? `{${pairs.join(",")}}` : ""} ${value}\n`;
  });
  return `# HELP ${name} ${help}\n# TYPE ${name} gauge\n${lines.join("")}`;
}
