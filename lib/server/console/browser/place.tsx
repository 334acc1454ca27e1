// Where the user is. All of it is in the URL's query, so that any view can be shared, reloaded or gone back to.
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";

export type Place = Partial<Record<"job" | "tab" | "type" | "text" | "status" | "since" | "page", string>>;

const here = (): Place => Object.fromEntries(new URLSearchParams(location.search));

/** Leaves out what is empty. On a server with no tokens, the page's `user.name` says who is asking. */
export function queryOf(parameters: Record<string, string | undefined>): string {
  const user = new URLSearchParams(location.search).get("user.name");
  const given = Object.entries({ ...parameters, "user.name": user }).flatMap(([name, value]) =>
    value ? [[name, value]] : [],
  );
  return `?${new URLSearchParams(given)}`;
}

export function go(place: Place, how: "pushState" | "replaceState" = "pushState"): void {
  history[how](null, "", queryOf(place));
  dispatchEvent(new PopStateEvent("popstate"));
}

export function usePlace(): Place {
  const [place, setPlace] = useState(here);
  useEffect(() => {
    const update = () => setPlace(here());
    addEventListener("popstate", update);
    return () => removeEventListener("popstate", update);
  }, []);
  return place;
}

interface LinkProps {
  to: Place;
  class?: string;
  "aria-current"?: boolean;
  children: ComponentChildren;
}

export function Link({ to, ...attributes }: LinkProps) {
  const follow = (event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
  };
  return <a href={queryOf(to)} onClick={follow} {...attributes} />;
}
