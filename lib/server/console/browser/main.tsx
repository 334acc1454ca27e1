import { render } from "preact";
import { useState } from "preact/hooks";
import type { OozieJobType } from "../model.ts";
import { JobListPage } from "./job-list.tsx";
import { JobPage } from "./job-page.tsx";
import { onKey, SHORTCUTS } from "./keys.ts";
import { Dialog } from "./parts.tsx";
import { Link, usePlace } from "./place.tsx";

const LISTS: { type: OozieJobType; title: string; letter: string }[] = [
  { type: "wf", title: "Workflows", letter: "W" },
  { type: "coord", title: "Coordinators", letter: "C" },
  { type: "bundle", title: "Bundles", letter: "B" },
];

function Console() {
  const place = usePlace();
  const [isHelping, setHelping] = useState(false);
  const current = LISTS.find(({ type, letter }) => place.job?.endsWith(letter) ?? type === (place.type ?? "wf"));
  return (
    <>
      <header>
        <Link to={{}} class="brand">
          <img src="/oozie/console/icon.svg" alt="" /> windrow
        </Link>
        <nav aria-label="Kinds of job">
          {LISTS.map(({ type, title, letter }) => (
            <Link key={type} to={{ type }} data-key={letter.toLowerCase()} aria-current={type === current?.type}>
              {title}
            </Link>
          ))}
        </nav>
        <button type="button" data-key="t" aria-label="Light or dark" onClick={switchTheme}>
          ◐
        </button>
        <button type="button" data-key="?" aria-label="Keyboard shortcuts" onClick={() => setHelping(true)}>
          ?
        </button>
      </header>
      <main key={place.job ?? place.type}>
        {place.job ? <JobPage id={place.job} place={place} /> : <JobListPage title={current?.title} place={place} />}
      </main>
      {isHelping && <Help onClose={() => setHelping(false)} />}
    </>
  );
}

const Help = ({ onClose }: { onClose(): void }) => (
  <Dialog title="Keyboard shortcuts" onClose={onClose}>
    <dl class="shortcuts">
      {SHORTCUTS.map(([keys, meaning]) => (
        <div key={keys}>
          <dt>
            <kbd>{keys}</kbd>
          </dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
    <button type="submit">Close</button>
  </Dialog>
);

/** Until the user has chosen, the system's theme holds. */
function switchTheme(): void {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
  localStorage.setItem("theme", dataset.theme);
}

document.documentElement.dataset.theme = localStorage.getItem("theme") ?? "";
addEventListener("keydown", onKey);
render(<Console />, document.body);
