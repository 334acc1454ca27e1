import { ADMIN_ROUTES } from "../client/oozie/admin.ts";
import { HttpRefusal, type Reply, type Request, type Route } from "../client/oozie/call.ts";
import { JMS_ROUTES } from "../client/oozie/jms.ts";
import { JOB_ROUTES } from "../client/oozie/job.ts";
import { JOBS_ROUTES } from "../client/oozie/jobs.ts";
import { METRICS_ROUTES } from "../client/oozie/metrics.ts";
import { SLA_ROUTES } from "../client/oozie/sla.ts";
import { VALIDATE_ROUTES } from "../client/oozie/validate.ts";
import type { Service } from "../client/service.ts";
import { UserError } from "../errors.ts";
import { CONSOLE_ROUTES } from "./console/routes.ts";

const ROUTES: Route[] = [
  ...ADMIN_ROUTES,
  ...JOBS_ROUTES,
  ...JOB_ROUTES,
  ...SLA_ROUTES,
  ...VALIDATE_ROUTES,
  ...JMS_ROUTES,
  ...METRICS_ROUTES,
  ...CONSOLE_ROUTES,
];

/** Throws what the route throws. */
export async function answer(service: Service, request: Request): Promise<Reply> {
  const { method, path } = request;
  const atPath = ROUTES.filter((route) => route.path.test(path));
  if (atPath.length === 0) throw new HttpRefusal(404, `There is nothing at ${path}. (E0301)`);
  const route = atPath.find((each) => each.method === method);
  if (!route) {
    const allow = atPath.map((each) => each.method).join(", ");
    throw new HttpRefusal(405, `${path} takes ${allow}, and not ${method}. (E0301)`, { allow });
  }
  checkMode(service, request);
  const captures = (route.path.exec(path) ?? []).slice(1).map(unescaped);
  return route.answer({ ...request, service, captures });
}

function checkMode({ mode }: Service, { method, path }: Request): void {
  const isLetIn = mode === "NORMAL" || (mode === "SAFEMODE" && method === "GET");
  if (isLetIn || /^\/oozie\/(versions|v\d\/admin\/)/.test(path)) return;
  throw new HttpRefusal(503, `An admin has put the server in the mode ${mode}. (E0002)`);
}

function unescaped(part = ""): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new UserError(`"${part}" is not properly escaped. (E0301)`);
  }
}
