// The small pieces that every page is made of.
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { Link, type Place } from "./place.tsx";
import type { Fetched } from "./requests.ts";

/** Each has a colour, and a sign for those who cannot tell colours apart. The first match counts. */
const TONES = [
  { tone: "bad", sign: "✕", statuses: /^(FAILED|KILLED|ERROR|TIMEDOUT|DONEWITHERROR)$/ },
  { tone: "good", sign: "✓", statuses: /^(SUCCEEDED|OK)$/ },
  { tone: "held", sign: "‖", statuses: /SUSPENDED|PAUSED|MANUAL/ },
  { tone: "held", sign: "…", statuses: /WAITING|RETRY/ },
  { tone: "busy", sign: "▸", statuses: /RUNNING|SUBMITTED/ },
];

export function lookOf(status: string): { tone: string; sign: string } {
  return TONES.find(({ statuses }) => statuses.test(status)) ?? { tone: "idle", sign: "–" };
}

export function Status({ status }: { status: string }) {
  const { tone, sign } = lookOf(status);
  return (
    <span class={`status ${tone}`}>
      <span aria-hidden="true">{sign}</span> {status}
    </span>
  );
}

export const Alert = ({ message }: { message?: string }) =>
  message ? (
    <p class="alert bad" role="alert">
      {message}
    </p>
  ) : null;

export const Empty = ({ children }: { children: ComponentChildren }) => <p class="empty">{children}</p>;

export function Loaded<Data>(props: { from: Fetched<Data>; children: (data: Data) => ComponentChildren }) {
  const { data, error } = props.from;
  return (
    <>
      <Alert message={error} />
      {data === undefined ? !error && <Empty>Loading…</Empty> : props.children(data)}
    </>
  );
}

/** `numeric` are the headings of the last columns, which hold numbers. */
export function Table(props: { headings: string[]; numeric?: string[]; children: ComponentChildren }) {
  const { headings, numeric = [], children } = props;
  return (
    <div class="card scrolls">
      <table>
        <thead>
          <tr>
            {headings.map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
            {numeric.map((heading) => (
              <th key={heading} class="number">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}

/** `id` may be that of one of the job's actions. */
export const JobLink = ({ id }: { id: string }) => (
  <Link to={{ job: id.split("@")[0] }} class="id">
    {id}
  </Link>
);

export function Pager({ place, total, pageSize }: { place: Place; total: number; pageSize: number }) {
  const page = Number(place.page) || 0;
  const pages = Math.ceil(total / pageSize);
  if (pages <= 1 && page === 0) return null;
  return (
    <div class="pager">
      {page > 0 && <Link to={{ ...place, page: String(page - 1) }}>← Newer</Link>}
      <span class="quiet">
        Page {page + 1} of {pages}
      </span>
      {page + 1 < pages && <Link to={{ ...place, page: String(page + 1) }}>Older →</Link>}
    </div>
  );
}

/** Open for as long as it is rendered. The browser keeps the focus inside it, and closes it on Escape. */
export function Dialog(props: { title: string; onClose(): void; children: ComponentChildren }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} onClose={props.onClose} aria-label={props.title}>
      <h2>{props.title}</h2>
      <form method="dialog">{props.children}</form>
    </dialog>
  );
}
