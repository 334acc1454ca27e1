import { UserError } from "../errors.ts";
import type { ActionContext } from "./action.ts";

/** Enough to record the failure before Lambda stops the function. */
const MARGIN_MILLISECONDS = 3000;

/**
 * Runs `work`, which cannot be continued by another call. If the run is killed or the function's time runs out first,
 * calls `stop` and throws at once.
 */
export async function withinTime<Result>(
  { signal, deadline }: Pick<ActionContext, "signal" | "deadline">,
  stop: () => void,
  work: () => Promise<Result>,
  tooLate = "The action did not end within the function's time limit, and was stopped.",
): Promise<Result> {
  let interrupt = (_why: string) => {};
  const interrupted = new Promise<never>((_, reject) => {
    interrupt = (why) => {
      reject(new UserError(why));
      stop();
    };
  });
  const killed = () => interrupt("The run was killed.");
  const late = () => interrupt(tooLate);
  const timer = Number.isFinite(deadline) ? setTimeout(late, deadline - MARGIN_MILLISECONDS - Date.now()) : undefined;
  signal.addEventListener("abort", killed);
  try {
    if (signal.aborted) killed();
    return await (signal.aborted ? interrupted : Promise.race([interrupted, work()]));
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", killed);
  }
}
