// The buttons that change a job. Whatever loses work asks first.
import { useState } from "preact/hooks";
import type { ActionView, CoordinatorView, JobView } from "../model.ts";
import { Alert, Dialog, lookOf } from "./parts.tsx";
import { changeJob, messageOf } from "./requests.ts";

interface Command {
  label: string;
  shortcut?: string;
  /** Without one, the first way is taken at once. */
  question?: string;
  /** By what their buttons say. */
  ways: Record<string, () => Promise<void>>;
}

export function Controls({ job }: { job: JobView }) {
  const { id, type, status, ended } = job;
  const plain = (label: string, shortcut: string) => ({
    label,
    shortcut,
    ways: { [label]: () => changeJob(id, { action: label.toLowerCase() }) },
  });
  const rerun = (failedOnly: boolean) => () => changeJob(id, { action: "rerun" }, rerunXml(failedOnly));

  const commands: Command[] = [];
  if (status.includes("SUSPENDED")) commands.push(plain("Resume", "s"));
  else if (!ended) commands.push(plain(type === "wf" && status === "PREP" ? "Start" : "Suspend", "s"));
  if (!ended) commands.push({ ...plain("Kill", "x"), question: "Whatever it has under way is stopped." });
  if (ended && type === "wf") {
    const ways = {
      ...(status !== "SUCCEEDED" && { "Rerun what failed": rerun(true) }),
      "Rerun everything": rerun(false),
    };
    commands.push({ label: "Rerun", shortcut: "r", question: "It runs again with the same id and properties.", ways });
  }
  return <Buttons subject={job.name} commands={commands} isAllowed={job.mayChange} />;
}

export function ActionControls({ job, action: { number, status } }: { job: CoordinatorView; action: ActionView }) {
  const send = (parameters: Record<string, string>) => () =>
    changeJob(job.id, { ...parameters, type: "action", scope: String(number) });
  const rerun = (nocleanup: boolean) => send({ action: "coord-rerun", nocleanup: String(nocleanup) });
  const isOver = ["good", "bad"].includes(lookOf(status).tone) || status === "SKIPPED" || status === "IGNORED";
  const command: Command = isOver
    ? {
        label: "Rerun action",
        question: "Its output-events can be deleted first, or left as they are.",
        ways: { "Keep output and rerun": rerun(true), "Delete output and rerun": rerun(false) },
      }
    : { label: "Kill action", question: "The others go on.", ways: { Kill: send({ action: "kill" }) } };
  return <Buttons subject={String(number)} commands={[command]} isAllowed={job.mayChange} />;
}

function rerunXml(failedOnly: boolean): string {
  const property = `<name>oozie.wf.rerun.failnodes</name><value>${failedOnly}</value>`;
  return `<configuration><property>${property}</property></configuration>`;
}

function Buttons({ subject, commands, isAllowed }: { subject: string; commands: Command[]; isAllowed: boolean }) {
  const [asking, setAsking] = useState<Command>();
  const [error, setError] = useState<string>();
  const take = (way?: () => Promise<void>) => {
    setError(undefined);
    way?.().catch((thrown) => setError(messageOf(thrown)));
  };
  return (
    <>
      <div class="controls">
        {commands.map((command) => (
          <button
            key={command.shortcut}
            type="button"
            data-key={command.shortcut}
            disabled={!isAllowed}
            title={isAllowed ? undefined : "Only its owner, its ACL and admins may change a job."}
            onClick={() => (command.question ? setAsking(command) : take(command.ways[command.label]))}
          >
            {command.label}
          </button>
        ))}
      </div>
      <Alert message={error} />
      {asking && (
        <Dialog title={`${asking.label} ${subject}?`} onClose={() => setAsking(undefined)}>
          <p>{asking.question}</p>
          <div class="controls">
            <button type="submit">Cancel</button>
            {Object.entries(asking.ways).map(([label, way]) => (
              <button key={label} type="submit" class="strong" onClick={() => take(way)}>
                {label}
              </button>
            ))}
          </div>
        </Dialog>
      )}
    </>
  );
}
