// Cuts a click log into sessions. A session ends when its user is idle for longer than `gap` minutes.
import { readFileSync } from "node:fs";
import { defineJob, type Emit } from "windrow";

interface Click {
  time: number;
  page: string;
}

export default defineJob({
  input: { format: "csv", columns: { user: "string", time: "integer", page: "string" } },
  output: "csv",
  params: { gap: 30 },
  files: { users: "./users.csv" },

  setup(context) {
    const [, ...rows] = readFileSync(context.sideFile("users"), "utf8").trim().split("\n");
    return { countries: new Map(rows.map((row) => row.split(",") as [string, string])) };
  },

  // The shuffle sorts by the whole key, so each user's clicks reach `reduce` in order of time.
  map: ({ user, time, page }, emit: Emit<[string, number], Click>) => emit([user, time], { time, page }),
  groupBy: 1,

  reduce([user], clicks, emit, { params, state }) {
    const country = state.countries.get(user) ?? "unknown";
    let session: { start: number; end: number; clicks: number; landing: string } | undefined;
    for (const { time, page } of clicks) {
      if (session && time - session.end > params.gap * 60) {
        emit({ user, country, ...session });
        session = undefined;
      }
      session ??= { start: time, end: time, clicks: 0, landing: page };
      session.end = time;
      session.clicks++;
    }
    if (session) emit({ user, country, ...session });
  },
});
