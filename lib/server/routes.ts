import { ENDPOINTS, type Operation } from "../client/oozie/api.ts";
import { type Call, json, text } from "../client/oozie/call.ts";
import { prometheusText } from "../client/oozie/metrics.ts";
import { OPERATIONS } from "../client/oozie/operations.ts";
import type { Service } from "../client/service.ts";
import { UserError } from "../errors.ts";
import { CONSOLE_ROUTES } from "./console/routes.ts";
import { HttpRefusal, type HttpReply, type Route } from "./route.ts";

function routeTo(operation: Operation): Route {
  const { method, resource } = ENDPOINTS[operation];
  const versions = operation === "metrics" || operation === "jmsInfo" ? "2" : "[12]";
  return {
    method,
    path: new RegExp(`^/oozie/v${versions}/${resource.replace("ID", "([^/]+)")}/?$`),
    answer: async (call) => ({ ...(await OPERATIONS[operation](call)), status: operation === "submit" ? 201 : 200 }),
  };
}

const ROUTES: Route[] = [
  ...(Object.keys(ENDPOINTS) as Operation[]).map(routeTo),
  ...CONSOLE_ROUTES,
  { method: "GET", path: /^\/oozie\/versions\/?$/, answer: () => json([1, 2]) },
  {
    method: "GET",
    path: /^(?:\/oozie)?\/metrics$/,
    answer: async ({ service }) => text(await prometheusText(service), "text/plain; version=0.0.4"),
  },
  {
    method: "GET",
    path: /^\/oozie\/v[12]\/admin\/instrumentation\/?$/,
    answer() {
      throw new HttpRefusal(503, "As in Oozie 5, admin/metrics takes the place of instrumentation.", "E0301");
    },
  },
];

/** `path` is as in the URL, with its escapes. Throws what the route throws. */
export async function answer(method: string, path: string, call: Omit<Call, "id">): Promise<HttpReply> {
  const atPath = ROUTES.filter((route) => route.path.test(path));
  if (atPath.length === 0) throw new HttpRefusal(404, `There is nothing at ${path}.`, "E0301");
  const route = atPath.find((each) => each.method === method);
  if (!route) {
    const allow = atPath.map((each) => each.method).join(", ");
    throw new HttpRefusal(405, `${path} takes ${allow}, and not ${method}.`, "E0301", { allow });
  }
  checkMode(call.service, method, path);
  return route.answer({ ...call, id: unescaped(route.path.exec(path)?.[1]) });
}

function checkMode({ mode }: Service, method: string, path: string): void {
  const isLetIn = mode === "NORMAL" || (mode === "SAFEMODE" && method === "GET");
  if (isLetIn || /^\/oozie\/(versions|v\d\/admin\/)/.test(path)) return;
  throw new HttpRefusal(503, `An admin has put the server in the mode ${mode}.`, "E0002");
}

function unescaped(part = ""): string {
  try {
    return decodeURIComponent(part);
  } catch {
    throw new UserError(`"${part}" is not properly escaped.`, "E0301");
  }
}
