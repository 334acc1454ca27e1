// The hive action: Hive runs as a driver.
import type { ActionKind } from "../action.ts";
import { ERROR_CODE } from "../java/launcher.ts";
import { argumentsOf, checkBody, runHere } from "./action.ts";
import { HIVE_ACTION } from "./arguments.ts";

export const hive: ActionKind = {
  errorCode: ERROR_CODE,
  check: ({ body }) => checkBody(body, HIVE_ACTION),
  runtime: () => "java",
  start: async (context) => runHere(context, argumentsOf(context.body, HIVE_ACTION), (code) => code),
};
