// What calls to Step Functions and CloudFormation have in common.
import { silenceSdkWarning } from "../../aws-sdk.ts";

/** Left alone, the SDK waits for ever on a stalled socket. */
export function clientSettings(maxAttempts: number) {
  silenceSdkWarning();
  return {
    maxAttempts,
    requestHandler: { connectionTimeout: 10_000, requestTimeout: 60_000, throwOnRequestTimeout: true },
  };
}

/** For `catch`: rethrows any error but those with one of `names`. */
export const unless =
  (...names: string[]) =>
  (error: unknown): undefined => {
    if (!(error instanceof Error && names.includes(error.name))) throw error;
  };
