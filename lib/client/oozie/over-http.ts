// The API of a server, over HTTP.

import { messageOf, Refusal, UserError } from "../../errors.ts";
import { ENDPOINTS, type OozieApi, type Parameters, queryOf } from "./api.ts";

export function apiOverHttp(url: string, identity: Parameters): OozieApi {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Refusal(`"${url}" is not a server's URL. Write it as http://localhost:11000/oozie.`);
  }
  const token = process.env.WINDROW_TOKEN;
  const headers = {
    "content-type": "application/xml;charset=UTF-8",
    ...(token && { authorization: `Bearer ${token}` }),
  };

  return async (operation, { id = "", ...parameters } = {}, body = undefined) => {
    const { method, resource } = ENDPOINTS[operation];
    const address = `${url.replace(/\/+$/, "")}/v2/${resource.replace("ID", () => encodeURIComponent(id))}?${queryOf({ ...parameters, ...identity })}`;
    const response = await fetch(address, { method, headers, body }).catch((error) => {
      throw new UserError(`Cannot reach ${url}: ${messageOf(error.cause ?? error)}. Is "windrow serve" running there?`);
    });
    const text = await response.text();
    if (response.ok) return text;
    const message = errorMessageIn(text) ?? response.headers.get("oozie-error-message");
    throw new (response.status < 500 ? Refusal : UserError)(message ?? `${url} answered ${response.status}.`);
  };
}

/** The header holds the same message, but in one line of ASCII. */
function errorMessageIn(body: string): string | undefined {
  try {
    return JSON.parse(body).errorMessage;
  } catch {
    return undefined;
  }
}
