import { distance } from "fastest-levenshtein";

/** ` Did you mean "email"?` for the nearest of `known`, or nothing if none is near enough to be a slip. */
export function didYouMean(typed: string, known: Iterable<string>, show = (name: string) => `"${name}"`): string {
  const reach = typed.length < 4 ? 1 : Math.max(2, typed.length / 4);
  const [nearest] = [...known]
    .filter((name) => Math.abs(name.length - typed.length) <= reach)
    .map((name) => ({ name, edits: editsBetween(typed.toLowerCase(), name.toLowerCase()) }))
    .filter(({ edits }) => edits <= reach && edits < typed.length)
    .sort((a, b) => a.edits - b.edits);
  return nearest ? ` Did you mean ${show(nearest.name)}?` : "";
}

/** Two letters that have changed places are one slip. */
function editsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && String([...a].sort()) === String([...b].sort()) ? 1 : edits;
}
