// A run's actions and their tasks, along one axis of time.
import type { RunView, Span, StageView, TaskView } from "../model.ts";
import { Empty, Loaded, lookOf } from "./parts.tsx";
import { PACE, urlOf, usePolled } from "./requests.ts";
import { counted, duration, elapsed, grouped } from "./words.ts";

const TICKS = [0, 0.25, 0.5, 0.75, 1];

/** In pixels. A stage's rows get thinner as it gets more of them. */
const ROW = { most: 12, least: 2, stage: 240 };

const MAX_REMARKS = 8;

export function Timeline({ run }: { run: RunView }) {
  const stages = usePolled<StageView[]>(urlOf(`console/job/${run.id}/timeline`), run.ended ? PACE.once : 2 * PACE.live);
  if (run.nodes.length === 0) return <Empty>No action has started.</Empty>;
  const spans = run.nodes.map((node) => ({ ...node, ended: node.ended ?? Date.now() }));
  const axis = {
    started: Math.min(...spans.map(({ started }) => started)),
    ended: Math.max(...spans.map(({ ended }) => ended)),
  };
  return (
    <Loaded from={stages}>
      {(all) => (
        <div class="card timeline">
          <span />
          <div class="axis quiet">
            {TICKS.map((share) => (
              <span key={share}>{duration(share * lengthOf(axis))}</span>
            ))}
          </div>
          {spans.map((node) => [
            <strong key="name">{node.name}</strong>,
            <div key="bar" class="track action">
              <Bar axis={axis} span={node} tone={lookOf(node.status).tone} title={`${node.status}, ${elapsed(node)}`} />
            </div>,
            all
              .filter((stage) => stage.node === node.name)
              .map((stage) => <Stage key={stage.kind} axis={axis} stage={stage} />),
          ])}
          <span />
          <p class="legend quiet">
            <i class="bar busy" /> task <i class="bar held" /> straggler <i class="bar bad" /> failed attempt
          </p>
        </div>
      )}
    </Loaded>
  );
}

const lengthOf = ({ started, ended }: Span) => ended - started;

function Bar({ axis, span, tone, title }: { axis: Span; span: Span; tone: string; title: string }) {
  const percent = (milliseconds: number) => `${(100 * milliseconds) / Math.max(1, lengthOf(axis))}%`;
  const style = { left: percent(span.started - axis.started), width: percent(lengthOf(span)) };
  return <i class={`bar ${tone}`} style={style} title={title} />;
}

function Stage({ axis, stage }: { axis: Span; stage: StageView }) {
  const { kind, count, tasks, medianMilliseconds } = stage;
  const height = `${Math.max(ROW.least, Math.min(ROW.most, Math.floor(ROW.stage / tasks.length)))}px`;
  const remarks = tasks.flatMap((task) => remarksOn(stage, task));
  return (
    <>
      <span class="stage quiet">
        {counted(count, `${kind} task`)}
        {tasks.length < count && <small>{grouped(tasks.length)} shown</small>}
        {medianMilliseconds > 0 && <small>median {duration(medianMilliseconds)}</small>}
      </span>
      <div>
        {tasks.map(({ index, span, failures, isStraggler }) => (
          <div key={index} class="track" style={{ height }}>
            {failures.map((failure) => (
              <Bar key={failure.started} axis={axis} span={failure} tone="bad" title={failure.message} />
            ))}
            {span && (
              <Bar
                axis={axis}
                span={span}
                tone={isStraggler ? "held" : "busy"}
                title={`${kind} ${index}, ${elapsed(span)}`}
              />
            )}
          </div>
        ))}
        <ul class="remarks">
          {remarks.slice(0, MAX_REMARKS).map((remark) => (
            <li key={remark}>{remark}</li>
          ))}
          {remarks.length > MAX_REMARKS && <li>and {grouped(remarks.length - MAX_REMARKS)} more</li>}
        </ul>
      </div>
    </>
  );
}

/** What the colours say, in words. */
function remarksOn(
  { kind, medianMilliseconds }: StageView,
  { index, span, failures, isStraggler }: TaskView,
): string[] {
  const remarks: string[] = [];
  if (span && isStraggler) {
    const ratio = (lengthOf(span) / Math.max(1, medianMilliseconds)).toFixed(1);
    remarks.push(`${kind} ${index} straggled: ${elapsed(span)}, ${ratio} times the median`);
  }
  const [failure] = failures;
  if (failure) remarks.push(`${kind} ${index} failed ${counted(failures.length, "time")}: ${gistOf(failure.message)}`);
  return remarks;
}

/** Without its stack trace. */
const gistOf = (message: string) => message.split(/\n\s*at /)[0];
