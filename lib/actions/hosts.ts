import type { Properties } from "../hadoop/configuration.ts";

/**
 * Where a host that a workflow names is now to be found, if the job says: `windrow.host.NAME=HOST[:PORT]`. It lets a
 * workflow move to another network unchanged.
 */
export const movedHost = (properties: Properties, name: string): string | undefined =>
  properties[`windrow.host.${name}`]?.trim() || undefined;
