// The tabs that show a job's text: its log, its configuration and its output.
import { useState } from "preact/hooks";
import type { JobView, OutputView } from "../model.ts";
import { Empty, Loaded, Table } from "./parts.tsx";
import { PACE, urlOf, usePolled } from "./requests.ts";
import { counted, size } from "./words.ts";

const MAX_ENTRIES = 2000;

/** An entry of Oozie's log, whose later lines are indented. */
const ENTRY = /^(\S+ \S+) +(\w+) .*? ACTION\[(?:-|[^@\]]*@([^\]]*))\] (.*)$/s;

const LEVEL_TONES: Partial<Record<string, string>> = { WARN: "held", ERROR: "bad" };

function useSearch(placeholder: string) {
  const [wanted, setWanted] = useState("");
  const field = (
    <input
      type="search"
      data-key="/"
      aria-label={placeholder}
      placeholder={placeholder}
      value={wanted}
      onInput={({ currentTarget }) => setWanted(currentTarget.value)}
    />
  );
  return { field, matches: (text: string) => text.toLowerCase().includes(wanted.toLowerCase()) };
}

export function Log({ id, pace }: { id: string; pace: number | undefined }) {
  const url = urlOf(`v2/job/${id}`, { show: "log" });
  const log = usePolled<string>(url, pace);
  const { field, matches } = useSearch("Search the log");
  const entriesOf = (text: string) =>
    text
      .trimEnd()
      .split(/\n(?=\S)/)
      .map((entry, number) => ({ number, fields: ENTRY.exec(entry)?.slice(1) ?? ["", "", "", entry] }))
      .filter(({ fields }) => matches(fields.join(" ")));
  return (
    <>
      <div class="toolbar">
        {field} <a href={url}>The whole log, as text</a>
      </div>
      <Loaded from={log}>
        {(text) => (
          <Table headings={["Time (UTC)", "Action", "Message"]}>
            {entriesOf(text)
              .slice(-MAX_ENTRIES)
              .map(({ number, fields: [time, level = "", node, message] }) => (
                <tr key={number} class={LEVEL_TONES[level]}>
                  <td class="id quiet">{time}</td>
                  <td class="time">{node}</td>
                  <td class="verbatim wide">{message}</td>
                </tr>
              ))}
          </Table>
        )}
      </Loaded>
    </>
  );
}

export function Configuration({ job: { properties, definition } }: { job: JobView }) {
  const { field, matches } = useSearch("Search the properties");
  const entries = Object.entries(properties).sort(([a], [b]) => a.localeCompare(b));
  return (
    <>
      <div class="toolbar">{field}</div>
      <Table headings={["Property", "Value"]}>
        {entries
          .filter((entry) => matches(entry.join("=")))
          .map(([name, value]) => (
            <tr key={name}>
              <td class="id">{name}</td>
              <td class="verbatim wide">{value}</td>
            </tr>
          ))}
      </Table>
      {definition && <pre class="card text">{definition}</pre>}
    </>
  );
}

export function Output({ id }: { id: string }) {
  const [choice, setChoice] = useState({});
  const outputs = usePolled<OutputView[]>(urlOf(`console/job/${id}/output`, choice), PACE.once);
  return (
    <Loaded from={outputs}>
      {(all) => [
        all.map((output) => (
          <Folder key={output.node} output={output} choose={(file) => setChoice({ node: output.node, file })} />
        )),
        all.length === 0 && <Empty key="none">No map-reduce action of this run has written its output.</Empty>,
      ]}
    </Loaded>
  );
}

function Folder({ output, choose }: { output: OutputView; choose(file: string): void }) {
  const { node, folder, fileCount, bytes, files, preview } = output;
  return (
    <section>
      <h2>{node}</h2>
      <div class="toolbar">
        <code>{folder}</code>
        <span class="quiet">
          {counted(fileCount, "file")}, {size(bytes)}
        </span>
        {files.length > 1 && (
          <select
            aria-label={`File of ${node}`}
            value={preview?.name}
            onChange={({ currentTarget }) => choose(currentTarget.value)}
          >
            {files.map((file) => (
              <option key={file.name} value={file.name}>
                {file.name} ({size(file.bytes)})
              </option>
            ))}
          </select>
        )}
      </div>
      {preview?.text ? <pre class="card text">{preview.text}</pre> : <Empty>It is empty, or has been deleted.</Empty>}
      {preview?.isWhole === false && <p class="quiet">This is only the start of {preview.name}.</p>}
    </section>
  );
}
