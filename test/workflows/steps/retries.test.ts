import { expect, test } from "vitest";
import { ActionError } from "../../../lib/actions/action-error.ts";
import { afterError, NO_RETRIES } from "../../../lib/workflows/steps/retries.ts";

test.each([
  ["periodic", [60, 60, 60]],
  ["exponential", [60, 120, 240]],
])("%s retries wait %j seconds, and then the action ends in error", (name, expected) => {
  const policy = { ...NO_RETRIES, user: { max: 3, seconds: 60, isExponential: name === "exponential" } };
  const next = (record) => afterError(record, new ActionError("error", "X", "x"), policy, 0);

  const waits = [];
  let record = next({ userRetries: 0, transientRetries: 0 });
  for (; record.status === "USER_RETRY"; record = next(record)) waits.push(record.retryAt / 1000);

  expect(waits).toEqual(expected);
  expect(record.status).toBe("ERROR");
});
