// The API with no server: on the embedded engine's records, or on a stack's.
import { openEngine } from "../../engines/open.ts";
import { commandLinePath, parentOf } from "../../store/paths.ts";
import { uploadDefinition } from "../../workflows/application/upload.ts";
import { launchInBackground } from "../background.ts";
import { openService } from "../open-service.ts";
import type { Service } from "../service.ts";
import { settingsOf } from "../service-settings.ts";
import type { ClientOptions } from "../settings.ts";
import { type OozieApi, queryOf } from "./api.ts";
import { OPERATIONS } from "./operations.ts";

export async function withApiInProcess(
  options: ClientOptions & { user: string; warn(message: string): void },
  work: (api: OozieApi) => Promise<void>,
): Promise<void> {
  const engine = await openEngine(options);
  try {
    // As for `windrow run`, an application that is not where its properties say is looked for beside them.
    const fallback = options.config && parentOf(commandLinePath(options.config));
    const here = openService(engine, { ...settingsOf({}), forRuns: undefined }, { ...options, fallback });
    const service: Service = {
      ...here,
      launch: engine.isRemote ? here.launch : (id) => launchInBackground(engine, id),
      async locate(...query) {
        const { path, root } = await here.locate(...query);
        return { path: await uploadDefinition(engine, path), root };
      },
    };
    await work(async (operation, { id = "", ...parameters } = {}, body = "") => {
      const call = { service, id, query: queryOf(parameters), body, user: options.user };
      return (await OPERATIONS[operation](call)).body;
    });
  } finally {
    await engine.close();
  }
}
