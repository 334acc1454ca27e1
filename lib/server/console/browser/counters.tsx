// What a run's jobs counted, and what they would cost.
import type { NodeView, RunView } from "../model.ts";
import { Empty, Table } from "./parts.tsx";
import { dollars, grouped } from "./words.ts";

export const totalCost = ({ nodes }: RunView) => nodes.reduce((total, { cost }) => total + (cost?.dollars ?? 0), 0);

export function Counters({ run }: { run: RunView }) {
  const jobs = run.nodes.filter(({ counters }) => counters);
  if (jobs.length === 0) return <Empty>No job of this run has finished with counters.</Empty>;
  const groups = new Set(jobs.flatMap(({ counters = {} }) => Object.keys(counters)));
  return (
    <>
      <Costs jobs={jobs} />
      {[...groups].map((group) => (
        <Group key={group} group={group} jobs={jobs} />
      ))}
    </>
  );
}

const Costs = ({ jobs }: { jobs: NodeView[] }) => (
  <Table headings={["Cost"]} numeric={["Tasks", "GB-seconds", "S3 requests", "Transitions", "At AWS's prices"]}>
    {jobs.map(
      ({ name, cost }) =>
        cost && (
          <tr key={name}>
            <td>{name}</td>
            <td class="number">{grouped(cost.tasks)}</td>
            <td class="number">{grouped(cost.gigabyteSeconds)}</td>
            <td class="number">{grouped(cost.requests)}</td>
            <td class="number">{grouped(cost.transitions)}</td>
            <td class="number">{dollars(cost.dollars)}</td>
          </tr>
        ),
    )}
  </Table>
);

/** A row for each counter, and a column for each job that has the group. */
function Group({ group, jobs }: { group: string; jobs: NodeView[] }) {
  const columns = jobs.flatMap(({ name, counters = {} }) =>
    Object.hasOwn(counters, group) ? { name, counts: new Map(Object.entries(counters[group] ?? {})) } : [],
  );
  const names = new Set(columns.flatMap(({ counts }) => [...counts.keys()]));
  return (
    <Table headings={[group]} numeric={columns.map(({ name }) => name)}>
      {[...names].map((counter) => (
        <tr key={counter}>
          <td>{counter}</td>
          {columns.map(({ name, counts }) => (
            <td key={name} class="number">
              {counts.get(counter)?.toLocaleString("en")}
            </td>
          ))}
        </tr>
      ))}
    </Table>
  );
}
