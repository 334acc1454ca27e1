// The console's page, and the JSON that only it reads. Whatever it changes, it changes through Oozie's API.

import { readFile } from "node:fs/promises";
import { type Call, text } from "../../client/oozie/call.ts";
import { builtFile } from "../../installation.ts";
import type { Route } from "../route.ts";
import { jobView, listJobs } from "./jobs.ts";
import { outputsOf } from "./output.ts";
import { stagesOf } from "./timeline.ts";

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join("; ");

const file = (path: RegExp, name: string, type: string): Route => ({
  method: "GET",
  path,
  answer: async () => ({
    ...text(await readFile(builtFile(`console/${name}`), "utf8"), type),
    headers: { "content-security-policy": POLICY, "referrer-policy": "no-referrer" },
  }),
});

const data = (path: string, give: (call: Call, id: string) => Promise<unknown>): Route => ({
  method: "GET",
  path: new RegExp(`^/oozie/console/${path}$`),
  answer: async (call) => text(JSON.stringify(await give(call, call.id)), "application/json"),
});

export const CONSOLE_ROUTES: Route[] = [
  file(/^\/(?:oozie\/?)?$/, "index.html", "text/html"),
  file(/^\/oozie\/console\/main\.js$/, "main.js", "text/javascript"),
  file(/^\/oozie\/console\/style\.css$/, "style.css", "text/css"),
  file(/^\/oozie\/console\/icon\.svg$/, "icon.svg", "image/svg+xml"),
  data("jobs", listJobs),
  data("job/([^/]+)", jobView),
  data("job/([^/]+)/timeline", ({ service }, id) => stagesOf(service.engine, id)),
  data("job/([^/]+)/output", outputsOf),
];
