// A run's graph, beside its actions.
import { useEffect, useRef } from "preact/hooks";
import type { NodeView, RunView } from "../model.ts";
import { Alert, Empty, JobLink, lookOf, Status } from "./parts.tsx";
import { PACE, urlOf, usePolled } from "./requests.ts";
import { elapsed, grouped } from "./words.ts";

export const Overview = ({ run }: { run: RunView }) => (
  <div class="columns">
    <Graph key={run.rerun} run={run} />
    <ol class="card nodes" aria-label="Actions">
      {run.nodes.map((node) => (
        <Node key={node.name} node={node} />
      ))}
      {run.nodes.length === 0 && <Empty>No action has started.</Empty>}
    </ol>
  </div>
);

/** The server draws it once, and it is coloured here. */
function Graph({ run }: { run: RunView }) {
  const { data: svg, error } = usePolled<string>(
    urlOf(`v2/job/${run.id}`, { show: "graph", format: "svg" }),
    PACE.once,
  );
  const figure = useRef<HTMLElement>(null);
  useEffect(() => {
    if (svg) figure.current?.replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  }, [svg]);
  useEffect(() => {
    if (svg && figure.current) paint(figure.current, run);
  }, [svg, run]);
  return error && !svg ? <Alert message={error} /> : <figure class="card graph scrolls" ref={figure} />;
}

/** The start has no name. */
function paint(figure: HTMLElement, run: RunView): void {
  const statuses = new Map<string | undefined, string>(Object.entries(run.reached));
  if (run.started) statuses.set(undefined, "OK");
  const transitions = new Map<string | undefined, NodeView>(run.nodes.map((node) => [node.name, node]));

  for (const box of figure.querySelectorAll("g")) {
    box.setAttribute("class", lookOf(statuses.get(box.dataset.node) ?? "").tone);
  }
  for (const arrow of figure.querySelectorAll<SVGElement>(".arrow")) {
    const { from, to } = arrow.dataset;
    const node = transitions.get(from);
    const isThisExit = node?.transition === to && (node?.status === "ERROR") === arrow.classList.contains("error");
    arrow.classList.toggle("taken", node ? isThisExit : statuses.has(from) && statuses.has(to));
  }
}

function Node({ node }: { node: NodeView }) {
  const { name, type, status, attempts, transition, error, notes, children, progress } = node;
  const remarks = [type, attempts > 1 && `(attempt ${attempts})`, transition && `→ ${transition}`];
  return (
    <li>
      <div class="line">
        <strong>{name}</strong>
        <span class="quiet">{remarks.filter(Boolean).join(" ")}</span>
        <span class="number">{elapsed(node)}</span>
        <Status status={status} />
      </div>
      {progress.map(({ kind, done, count }) => (
        <label key={kind} class="progress">
          {kind} <progress value={done} max={count} /> {grouped(done)} of {grouped(count)}
        </label>
      ))}
      {error && <pre class="alert bad">{error}</pre>}
      {notes.map((note) => (
        <p key={note} class="alert held">
          {note}
        </p>
      ))}
      {children.map((id) => (
        <p key={id}>
          Started <JobLink id={id} />
        </p>
      ))}
    </li>
  );
}
