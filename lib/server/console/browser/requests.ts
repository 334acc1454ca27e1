import { useEffect, useState } from "preact/hooks";
import { queryOf } from "./place.tsx";

type Parameters = Record<string, string | undefined>;

/** Between looks at something that is under way, and at something that only an operator would change. */
export const PACE = { live: 1000, idle: 5000, once: undefined };

const CHANGED = "windrow:changed";

export const urlOf = (path: string, parameters: Parameters = {}) =>
  `${location.origin}/oozie/${path}${queryOf(parameters)}`;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Gives JSON parsed, and anything else as text. Throws the server's own words. */
async function request(url: string, init: RequestInit) {
  const response = await fetch(url, init).catch(() => {
    throw new Error("The server does not answer.");
  });
  const isJson = response.headers.get("content-type")?.startsWith("application/json");
  const body = await (isJson ? response.json() : response.text());
  if (!response.ok) throw new Error(body.errorMessage ?? `The server answered with status ${response.status}.`);
  return body;
}

/** Changes a job through Oozie's API, and has everything on the page look again. */
export async function changeJob(id: string, parameters: Parameters, body?: string): Promise<void> {
  const headers = { "content-type": "application/xml" };
  await request(urlOf(`v2/job/${encodeURIComponent(id)}`, parameters), { method: "PUT", headers, body });
  dispatchEvent(new Event(CHANGED));
}

export interface Fetched<Data> {
  /** The last that came, which stays through an error, and until a new URL has answered. */
  data?: Data;
  error?: string;
}

/** Keeps asking, every `pace` milliseconds, while the page can be seen. */
export function usePolled<Data>(url: string, pace: number | undefined): Fetched<Data> {
  const [fetched, setFetched] = useState<Fetched<Data>>({});
  const [wakes, setWakes] = useState(0);

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    async function look() {
      const result = await request(url, { signal }).then(
        (data: Data) => ({ data, error: undefined }),
        (error) => ({ error: messageOf(error) }),
      );
      if (signal.aborted) return;
      setFetched((before) => ({ ...before, ...result }));
      if (pace !== undefined && !document.hidden) timer = setTimeout(look, pace);
    }
    const wake = () => setWakes(wakes + 1);
    addEventListener(CHANGED, wake, { signal });
    document.addEventListener("visibilitychange", wake, { signal });
    look();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [url, pace, wakes]);
  return fetched;
}
