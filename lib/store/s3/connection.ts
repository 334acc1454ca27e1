// Every request to S3 goes through here, to be counted, timed out and tried again. The SDK's own retries are off: they
// cover neither a body that breaks off nor a stream that is sent.
import { setTimeout as sleep } from "node:timers/promises";
import { S3 } from "@aws-sdk/client-s3";
import { silenceSdkWarning } from "../../aws-sdk.ts";
import { Semaphore } from "../../concurrently.ts";
import { UserError } from "../../errors.ts";
import { splitS3 } from "../paths.ts";
import type { RequestCounts } from "../store.ts";
import { isUnreachable, lastingFailure, outOfAttempts, regionNamedBy } from "./errors.ts";
import { watchdog } from "./waiting.ts";

/** Well under Lambda's 1,024 descriptors. A request holds its socket only while bytes move, so none can starve. */
const REQUESTS_AT_ONCE = 128;
const ATTEMPTS = 12;
const ATTEMPTS_IF_UNREACHABLE = 4;
/** S3 may take minutes over a copy or a completion, and shows no progress meanwhile. */
const PATIENCE_WITH_SLOW_REQUESTS = 20;

export const TIMING = {
  /** A request that moves no byte for this long is dropped and tried again. */
  stallMs: 20_000,
  /** No read is hedged sooner than this. */
  hedgeMs: 500,
  /** The longest pause before a second attempt. It doubles with each one, up to a hundredfold. */
  backoffMs: 50,
};

export interface Request {
  path: string;
  /** Deletes and aborts are free. */
  price: keyof RequestCounts | "free";
  isSlow?: boolean;
  signal?: AbortSignal;
}

export interface Attempt {
  s3: S3;
  Bucket: string;
  /** The request's path, as the SDK takes it. Throws if it is that of a bucket. */
  readonly object: { Bucket: string; Key: string };
  /** To be passed with the SDK's command. */
  options: { abortSignal: AbortSignal };
  /** Says that bytes have moved, so the request has not stalled. */
  progress(): void;
}

export class Connection {
  readonly timing: typeof TIMING;
  readonly #counts: RequestCounts;
  readonly #requests = new Semaphore(REQUESTS_AT_ONCE);
  readonly #usual = newClient();
  /** The clients of buckets that turned out to be in another region. */
  readonly #elsewhere = new Map<string, Promise<S3>>();

  constructor(counts: RequestCounts, timing: typeof TIMING) {
    this.#counts = counts;
    this.timing = timing;
  }

  /** Calls `call`, which makes one request, until it succeeds. Throws an S3Refusal if S3 will never accept it. */
  async send<Result>(request: Request, call: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    const { path, signal } = request;
    const { bucket } = splitS3(path);
    if (!/^\w[\w.-]*$/.test(bucket)) throw new UserError(`${path}: "${bucket}" cannot be the name of a bucket.`);
    for (let attempts = 1; ; attempts++) {
      const s3 = await (this.#elsewhere.get(bucket) ?? this.#usual);
      try {
        return await this.#requests.run(() => this.#attempt(s3, request, call));
      } catch (error) {
        signal?.throwIfAborted();
        const region = regionNamedBy(error);
        if (region && region !== (await s3.config.region()) && attempts < ATTEMPTS) {
          this.#elsewhere.set(bucket, newClient(region));
          continue;
        }
        const lasting = lastingFailure(path, error);
        if (lasting) throw lasting;
        if (attempts >= (isUnreachable(error) ? ATTEMPTS_IF_UNREACHABLE : ATTEMPTS)) {
          throw outOfAttempts(path, attempts, error);
        }
      }
      await sleep(Math.random() * this.timing.backoffMs * Math.min(2 ** (attempts - 1), 100), undefined, { signal });
    }
  }

  async #attempt<Result>(s3: S3, request: Request, call: (attempt: Attempt) => Promise<Result>): Promise<Result> {
    const { path, price, isSlow, signal } = request;
    signal?.throwIfAborted();
    if (price !== "free") this.#counts[price]++;
    const { bucket, key } = splitS3(path);
    const patience = this.timing.stallMs * (isSlow ? PATIENCE_WITH_SLOW_REQUESTS : 1);
    const stall = new AbortController();
    const watch = watchdog(patience, () => stall.abort());
    try {
      const abortSignal = signal ? AbortSignal.any([signal, stall.signal]) : stall.signal;
      return await call({
        s3,
        Bucket: bucket,
        get object() {
          if (key === "") throw new UserError(`${path} is a bucket, not a file.`);
          return { Bucket: bucket, Key: key };
        },
        options: { abortSignal },
        progress: watch.reset,
      });
    } catch (error) {
      throw stall.signal.aborted ? new Error(`no answer for ${patience / 1000} s`) : error;
    } finally {
      watch.stop();
    }
  }
}

/** The SDK's client, with its settings taken from the usual variables and profiles. */
async function newClient(region?: string): Promise<S3> {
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
