import type { CommandOptions } from "../cli/command-options.ts";
import type { Engine } from "../workflows/engine.ts";
import { Catalog } from "../workflows/runs/catalog.ts";
import { locator } from "./locate.ts";
import { kindOfId } from "./oozie/kinds.ts";
import type { Service } from "./service.ts";
import type { Settings } from "./service-settings.ts";
import { isRemote, rootOf } from "./settings.ts";

export const warn = (message: string): void => console.error(`windrow: ${message}`);

/** A service whose jobs this process starts. `fallback` is where to look for an application that is not in the root. */
export function openService(engine: Engine, settings: Settings, options: CommandOptions, fallback?: string): Service {
  const hasRoot = options.root !== undefined || isRemote(engine);
  const root = hasRoot ? rootOf(engine, options, {}, "/").folder : undefined;
  return {
    engine,
    root,
    settings,
    catalog: new Catalog(engine, warn),
    mode: "NORMAL",
    locate: locator(engine.store, root, fallback),
    launch: async (id) => void (await kindOfId(id).tend(engine, id)),
    check: async (xml, file) => (await import("./validate/definitions.ts")).checkText(engine, xml, file),
  };
}
