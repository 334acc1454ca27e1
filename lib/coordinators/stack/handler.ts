// Ticks on a stack. A schedule calls for one each minute, and S3 for one when a done-flag lands or a workflow ends.
import * as v from "valibot";
import type { Engine } from "../../runs/engine.ts";
import { WAKE_SUFFIX } from "../../runs/run-folder.ts";
import { nameOf } from "../../store/paths.ts";
import { submitCoordinator } from "../submit.ts";
import { tick, tickAll } from "../tick.ts";
import { redefine } from "../update.ts";
import { type Settings, unpack } from "./packaged.ts";

const ObjectEvent = v.object({ detail: v.object({ object: v.object({ key: v.string() }) }) });

/** Whether `event` could matter to the coordinator `id`. The end of a workflow matters only to the one that began it. */
function concerns(event: unknown, id: string): boolean {
  const key = v.is(ObjectEvent, event) ? event.detail.object.key : "";
  return !key.endsWith(WAKE_SUFFIX) || nameOf(key) === id + WAKE_SUFFIX;
}

/** For the coordinators that users have submitted. */
export function sharedHandler(engine: Engine) {
  return async (event: unknown): Promise<void> => {
    const errors = await tickAll(engine, Date.now(), (id) => concerns(event, id));
    for (const [id, error] of errors) console.error(id, error);
    if (errors.size > 0) throw new Error(`Could not tick ${[...errors.keys()].join(", ")}.`);
  };
}

/** For one that is part of the stack. Its first tick submits it. Answers with its id. */
export function deployedHandler(engine: Engine, settings: Settings) {
  let own: Awaited<ReturnType<typeof unpack>> | undefined;

  async function submit() {
    const unpacked = await unpack(engine, settings);
    await submitCoordinator(engine, unpacked.submission, { id: unpacked.id });
    return unpacked;
  }

  return async (event: unknown): Promise<{ id: string }> => {
    own ??= await submit();
    if (concerns(event, own.id)) {
      // Each time, since during a deployment a function with the former definition may have had the last word.
      await redefine(engine, own.id, own.submission);
      await tick(engine, own.id);
    }
    return { id: own.id };
  };
}
