import type { StateMachine } from "../../asl/asl.ts";
import { Refusal } from "../../errors.ts";

/** Step Functions' limit on a whole request, 1 MiB, less room for the fields beside the definition. */
const MAX_REQUEST_BYTES = 1_040_000;

/** The definition as Step Functions takes it. Refuses one that it would not. */
export function definitionText(definition: StateMachine): string {
  const text = JSON.stringify(definition);
  // In a request the text is a JSON string, so each of its quotes counts twice.
  const bytes = Buffer.byteLength(JSON.stringify(text));
  if (bytes <= MAX_REQUEST_BYTES) return text;
  throw new Refusal(
    `The workflow compiles to ${(bytes / 2 ** 20).toFixed(1)} MiB, and Step Functions takes at most 1 MiB. ` +
      "Move some of its actions into sub-workflows.",
  );
}
