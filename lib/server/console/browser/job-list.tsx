import { useEffect } from "preact/hooks";
import type { JobList, JobRow } from "../model.ts";
import { Empty, Loaded, Pager, Status, Table } from "./parts.tsx";
import { go, Link, type Place } from "./place.tsx";
import { PACE, urlOf, usePolled } from "./requests.ts";
import { elapsed, grouped, localTime } from "./words.ts";

const PERIODS = { "": "Any time", "-1h": "Last hour", "-1d": "Last day", "-7d": "Last week", "-30d": "Last 30 days" };

export function JobListPage({ title = "Jobs", place }: { title?: string; place: Place }) {
  const list = usePolled<JobList>(urlOf("console/jobs", place), 2 * PACE.live);
  const narrow = (filter: Place) => go({ ...place, ...filter, page: "" }, "replaceState");
  const isFiltered = place.text || place.status || place.since || place.page;
  useEffect(() => {
    document.title = `${title} · windrow`;
  }, [title]);

  return (
    <>
      <h1>{title}</h1>
      <div class="toolbar">
        <input
          type="search"
          data-key="/"
          aria-label="Search"
          placeholder="Name, user or id"
          value={place.text ?? ""}
          onInput={({ currentTarget }) => narrow({ text: currentTarget.value })}
        />
        <select
          aria-label="Created"
          value={place.since ?? ""}
          onChange={({ currentTarget }) => narrow({ since: currentTarget.value })}
        >
          {Object.entries(PERIODS).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <StatusFilter tally={list.data?.tally ?? {}} chosen={place.status} choose={(status) => narrow({ status })} />
      </div>
      <Loaded from={list}>
        {({ jobs, total, pageSize }) => (
          <>
            {jobs.length > 0 && <JobTable jobs={jobs} />}
            {jobs.length === 0 && isFiltered && <Empty>No job matches these filters.</Empty>}
            {jobs.length === 0 && !isFiltered && (
              <Empty>
                There are none yet. Start one with <code>windrow job -run -config job.properties</code>.
              </Empty>
            )}
            <Pager place={place} total={total} pageSize={pageSize} />
          </>
        )}
      </Loaded>
    </>
  );
}

function StatusFilter(props: { tally: JobList["tally"]; chosen?: string; choose(status: string): void }) {
  const { tally, chosen, choose } = props;
  const statuses = [...new Set([...Object.keys(tally), ...(chosen ? [chosen] : [])])].sort();
  return (
    <>
      {statuses.map((status) => (
        <button
          key={status}
          type="button"
          class="chip"
          aria-pressed={status === chosen}
          onClick={() => choose(status === chosen ? "" : status)}
        >
          <Status status={status} /> {grouped(tally[status] ?? 0)}
        </button>
      ))}
    </>
  );
}

export const JobTable = ({ jobs }: { jobs: JobRow[] }) => (
  <Table headings={["Name", "Status", "User", "Id", "Created"]} numeric={["Took"]}>
    {jobs.map((job) => (
      <tr key={job.id}>
        <td>
          <Link to={{ job: job.id }} data-row>
            {job.name}
          </Link>
        </td>
        <td>
          <Status status={job.status} />
        </td>
        <td>{job.user}</td>
        <td class="id quiet">{job.id}</td>
        <td class="time">{localTime(job.created)}</td>
        <td class="number">{elapsed(job)}</td>
      </tr>
    ))}
  </Table>
);
