import { S3 } from "@aws-sdk/client-s3";
import { silenceSdkWarning } from "../../aws-sdk.ts";

/** The SDK's client, with its settings taken from the usual variables and profiles. */
export async function newClient(region?: string): Promise<S3> {
  silenceSdkWarning();
  const { config } = new S3();
  // Idle sockets are closed before S3 would drop them. Connection limits how many are busy.
  const agent = { maxSockets: Infinity, timeout: 5000 };
  const ignore = () => {};
  return new S3({
    // With no region set, any will do to begin with: S3 names the right one.
    region: region ?? (await config.region().catch(() => process.env.AWS_DEFAULT_REGION || "us-east-1")),
    // Other stores than AWS's seldom have a host name for each bucket.
    forcePathStyle: Boolean(await config.serviceConfiguredEndpoint?.()),
    maxAttempts: 1,
    // Uploads carry Content-MD5, which every store knows. Some reject the SDK's newer checksums.
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
    expectContinueHeader: false,
    requestHandler: { httpAgent: agent, httpsAgent: agent },
    logger: { debug: ignore, info: ignore, warn: ignore, error: ignore },
  });
}
