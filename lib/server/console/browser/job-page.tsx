import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { JobView } from "../model.ts";
import { Calendar } from "./calendar.tsx";
import { Controls } from "./controls.tsx";
import { Counters, totalCost } from "./counters.tsx";
import { Configuration, Log, Output } from "./details.tsx";
import { JobTable } from "./job-list.tsx";
import { Overview } from "./overview.tsx";
import { JobLink, Loaded, lookOf, Status } from "./parts.tsx";
import { Link, type Place } from "./place.tsx";
import { PACE, urlOf, usePolled } from "./requests.ts";
import { Timeline } from "./timeline.tsx";
import { dollars, elapsed, grouped, localTime, nominalTime } from "./words.ts";

export function JobPage({ id, place }: { id: string; place: Place }) {
  const [pace, setPace] = useState(PACE.idle);
  const job = usePolled<JobView>(urlOf(`console/job/${encodeURIComponent(id)}`, { page: place.page }), pace);
  useEffect(() => {
    if (!job.data) return;
    const { type, ended, status, name } = job.data;
    setPace(type === "wf" && !ended ? PACE.live : PACE.idle);
    document.title = `${lookOf(status).sign} ${name} · windrow`;
  }, [job.data]);
  return <Loaded from={job}>{(data) => <Job job={data} place={place} pace={pace} />}</Loaded>;
}

function Job({ job, place, pace }: { job: JobView; place: Place; pace: number }) {
  const tabs = Object.entries({
    ...ownTabs(job, place),
    Log: <Log id={job.id} pace={job.ended ? PACE.once : 3 * pace} />,
    Configuration: <Configuration job={job} />,
  });
  const [open, content] = tabs.find(([title]) => title.toLowerCase() === place.tab) ?? tabs[0] ?? [];
  return (
    <>
      <div class="title">
        <h1>{job.name}</h1>
        <span role="status">
          <Status status={job.status} />
        </span>
        <Controls job={job} />
      </div>
      <Facts job={job} />
      {job.type === "wf" && job.message && <p class={`alert ${lookOf(job.status).tone}`}>{job.message}</p>}
      <nav class="tabs" aria-label="Views of the job">
        {tabs.map(([title], index) => (
          <Link
            key={title}
            to={{ job: job.id, tab: title.toLowerCase() }}
            data-key={index + 1}
            aria-current={title === open}
          >
            {title}
          </Link>
        ))}
      </nav>
      {content}
    </>
  );
}

function ownTabs(job: JobView, place: Place): Record<string, ComponentChildren> {
  if (job.type === "coord") return { Calendar: <Calendar job={job} place={place} /> };
  if (job.type === "bundle") return { Coordinators: <JobTable jobs={job.coordinators} /> };
  return {
    Graph: <Overview run={job} />,
    Timeline: <Timeline run={job} />,
    Counters: <Counters run={job} />,
    Output: <Output key={job.nodes.filter(({ ended }) => ended).length} id={job.id} />,
  };
}

function Facts({ job }: { job: JobView }) {
  const cost = job.type === "wf" ? totalCost(job) : 0;
  const facts = {
    Id: <span class="id">{job.id}</span>,
    User: job.user,
    Created: localTime(job.created),
    [job.ended ? "Took" : "So far"]: job.type === "wf" && elapsed(job),
    "At AWS's prices": cost > 0 && dollars(cost),
    Reruns: job.type === "wf" && job.rerun,
    Actions: job.type === "coord" && grouped(job.total),
    "At once": job.type === "coord" && job.concurrency,
    Next: job.type === "coord" && job.next && nominalTime(job.next),
    "Started by": job.parent && <JobLink id={job.parent} />,
  };
  return (
    <dl class="facts">
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
