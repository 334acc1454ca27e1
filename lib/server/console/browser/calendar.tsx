// A coordinator's actions by the day of their nominal time, in UTC. Weeks that have none are left out.
import { useState } from "preact/hooks";
import type { ActionView, CoordinatorView } from "../model.ts";
import { ActionControls } from "./controls.tsx";
import { Empty, JobLink, lookOf, Pager, Status } from "./parts.tsx";
import type { Place } from "./place.tsx";
import { counted, nominalTime } from "./words.ts";

const DAY = 86_400_000;
const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MAX_WAITING = 12;

const dayOf = (time: number) => Math.floor(time / DAY);

/** Day 0 was a Thursday. */
const mondayOf = (day: number) => Math.floor((day + 3) / 7) * 7 - 3;

export function Calendar({ job, place }: { job: CoordinatorView; place: Place }) {
  const [number, choose] = useState<number>();
  const { actions, waiting } = job;
  const chosen = actions.find((action) => action.number === number) ?? actions.at(-1);
  if (!chosen) return <Empty>No action has been made yet.</Empty>;
  const byDay = Map.groupBy(actions, ({ nominal }) => dayOf(nominal));
  const mondays = new Set([...byDay.keys()].map(mondayOf));
  const days = [...mondays].flatMap((monday) => WEEKDAYS.map((_, offset) => monday + offset));

  return (
    <div class="columns schedule">
      <div>
        <div class="card calendar">
          {WEEKDAYS.map((name) => (
            <strong key={name}>{name}</strong>
          ))}
          {days.map((day) => (
            <div key={day}>
              <time class="quiet">{new Date(day * DAY).toISOString().slice(0, 10)}</time>
              {byDay.get(day)?.map((action) => (
                <Cell key={action.number} action={action} isChosen={action === chosen} choose={choose} />
              ))}
            </div>
          ))}
        </div>
        <Pager place={place} total={job.total} pageSize={job.pageSize} />
      </div>
      <div>
        <section class="card padded" aria-label="The chosen action">
          <Action action={chosen} />
          <ActionControls key={chosen.number} job={job} action={chosen} />
        </section>
        {waiting.length > 0 && <Waiting actions={waiting} />}
      </div>
    </div>
  );
}

function Cell({ action, isChosen, choose }: { action: ActionView; isChosen: boolean; choose(number: number): void }) {
  const { tone, sign } = lookOf(action.status);
  const label = `${nominalTime(action.nominal)} ${action.status}`;
  const select = () => choose(action.number);
  return (
    <button
      type="button"
      class={`cell ${tone}`}
      data-row
      title={label}
      aria-label={label}
      aria-pressed={isChosen}
      tabIndex={isChosen ? 0 : -1}
      onFocus={select}
      onClick={select}
    >
      {sign}
    </button>
  );
}

const Action = ({ action: { number, nominal, status, run, message, missing } }: { action: ActionView }) => (
  <>
    <div class="line">
      <strong>Action {number}</strong>
      <span class="quiet">{nominalTime(nominal)}</span>
      <Status status={status} />
    </div>
    {run && (
      <p>
        Its workflow is <JobLink id={run} />
      </p>
    )}
    {message && <pre class="alert bad">{message}</pre>}
    {missing.length > 0 && <pre class="alert held">Missing:{missing.map((path) => `\n${path}`)}</pre>}
  </>
);

const Waiting = ({ actions }: { actions: ActionView[] }) => (
  <section class="card padded" aria-label="Waiting for">
    <h2>{counted(actions.length, "action")} waiting for input</h2>
    <dl class="waiting">
      {actions.slice(0, MAX_WAITING).map(({ number, nominal, missing }) => (
        <div key={number}>
          <dt class="quiet">{nominalTime(nominal)}</dt>
          <dd class="verbatim">{missing.join("\n") || "its nominal time"}</dd>
        </div>
      ))}
    </dl>
  </section>
);
