// The API with no server: on the embedded engine's records, or on a stack's.

import { launchCarrier } from "../../client/background.ts";
import { openService } from "../../client/open-service.ts";
import type { Service } from "../../client/service.ts";
import { settingsOf } from "../../client/service-settings.ts";
import { isRemote } from "../../client/settings.ts";
import { openEngine } from "../../engines/open.ts";
import { answer } from "../../server/routes.ts";
import { commandLinePath, isS3, joinPath, nameOf, parentOf } from "../../store/paths.ts";
import { uploadApplication } from "../../workflows/application/upload.ts";
import type { CommandOptions } from "../command-options.ts";
import { type Client, queryOf } from "./client.ts";

export async function withLocalClient(options: CommandOptions, user: string, work: (client: Client) => Promise<void>) {
  const engine = await openEngine(options);
  try {
    // As for `windrow run`, an application that is not where its properties say is looked for beside them.
    const fallback = options.config && parentOf(commandLinePath(options.config));
    const here = openService(engine, { ...settingsOf({}), forRuns: undefined }, options, fallback);
    const service = isRemote(engine) ? uploading(here) : { ...here, launch: (id: string) => launchCarrier(engine, id) };
    await work(async (method, resource, parameters = {}, body = "") => {
      const reply = await answer(service, {
        method,
        path: `/oozie/v2/${resource}`,
        query: queryOf(parameters),
        body,
        user,
      });
      return String(reply.body);
    });
  } finally {
    await engine.close();
  }
}

/** Puts an application that it finds on this machine where the stack can read it. */
function uploading(service: Service): Service {
  const locate: Service["locate"] = async (...query) => {
    const { path, root } = await service.locate(...query);
    if (isS3(path)) return { path, root };
    return { path: joinPath(await uploadApplication(service.engine, parentOf(path) ?? path), nameOf(path)), root };
  };
  return { ...service, locate };
}
