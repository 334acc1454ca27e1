// Shortcuts work on the page as it stands: an element with `data-key` is pressed or focused by that key, and those
// with `data-row` are stepped through.

export const SHORTCUTS = [
  ["j k", "Next and previous job, or action of a calendar"],
  ["Enter", "Open it"],
  ["/", "Search"],
  ["1 … 6", "A job's tabs"],
  ["w c b", "Workflows, coordinators, bundles"],
  ["s r x", "Suspend or resume, rerun, kill"],
  ["t", "Light or dark"],
  ["?", "This list"],
];

const STEPS: Partial<Record<string, number>> = { j: 1, k: -1 };

export function onKey(event: KeyboardEvent): void {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (ctrlKey || metaKey || altKey || document.querySelector("dialog")) return;
  if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) {
    if (key === "Escape" || (key === "Enter" && target.type === "search")) leave(event, target);
    return;
  }

  const step = STEPS[key];
  const element = step ? rowAfter(step) : all("[data-key]").find(({ dataset }) => dataset.key === key);
  if (!element) return;
  event.preventDefault();
  element.focus();
  if (!step) element.click();
}

function leave(event: KeyboardEvent, field: HTMLElement): void {
  event.preventDefault();
  field.blur();
}

function rowAfter(step: number): HTMLElement | undefined {
  const rows = all("[data-row]");
  const at = rows.findIndex((row) => row.matches(":focus"));
  return rows[at < 0 ? 0 : at + step];
}

const all = (selector: string) => [...document.querySelectorAll<HTMLElement>(selector)];
