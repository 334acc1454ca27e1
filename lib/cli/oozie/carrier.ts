// With no server, a job on the embedded engine is carried on by a process of its own, which outlives the command.
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, UserError } from "../../errors.ts";
import { builtFile } from "../../installation.ts";
import { EmbeddedEngine } from "../../runs/embedded.ts";
import type { Engine } from "../../runs/engine.ts";
import { kindOfId } from "../../server/api/kinds.ts";

const PAUSE_MILLISECONDS = 500;

/** Resolves once the job is under way. */
export async function launchCarrier({ home }: Engine, id: string): Promise<void> {
  const carrier = fork(builtFile("windrow.js"), ["carry", id], {
    detached: true,
    cwd: "/",
    env: { ...process.env, WINDROW_HOME: home },
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const died = once(carrier, "disconnect").then(() => ["its process ended"]);
  const [fault] = await Promise.race([once(carrier, "message"), died]);
  if (carrier.connected) carrier.disconnect();
  carrier.unref();
  if (fault) throw new UserError(`${id} could not be started: ${fault}`);
}

/** Tells the command that started it how the first step went: "" if all is well. */
export async function carry(id: string): Promise<void> {
  const engine = new EmbeddedEngine();
  const tend = () => kindOfId(id).tend(engine, id);
  const report = (fault: string) => process.send?.(fault, () => {});
  try {
    let goesOn = await tend();
    report("");
    while (goesOn) {
      await sleep(PAUSE_MILLISECONDS);
      goesOn = await tend();
    }
  } catch (error) {
    report(messageOf(error));
  } finally {
    await engine.close();
  }
}
