import { afterEach, beforeEach, vi } from "vitest";
import { s3Store } from "../../../lib/store/s3/store.ts";
import { useBucket } from "../../support/buckets.ts";
import { startProxy } from "../../support/proxy.ts";

const NEVER = 600_000;

/** Gives each test a proxy in front of LocalStack, a store that goes through it, and a folder of its own. */
export function useProxiedStore() {
  const bucket = useBucket();
  let folder;
  const fixture = {
    bucket,
    proxy: undefined,
    store: undefined,
    /** A store that neither times out nor hedges unless `timing` says so: a busy machine must not change a count. */
    storeWith: (timing) =>
      s3Store({ reads: 0, writes: 0 }, { stallMs: NEVER, hedgeMs: NEVER, backoffMs: 1, ...timing }),
    at: (name) => `${folder}/${name}`,
    keyOf: (name) => fixture.at(name).slice(bucket.root.length + 1),
    /** Writes straight to LocalStack, and gives the file's whole range. */
    async seed(name, Body) {
      const object = { Bucket: bucket.Bucket, Key: fixture.keyOf(name) };
      const { ETag } = await bucket.s3.putObject({ ...object, Body, ContentLength: Body.length });
      return { start: 0, end: Body.length, version: ETag };
    },
    operations: () => fixture.proxy.requests.map(({ operation }) => operation),
    headers: (name) => fixture.proxy.requests.map(({ headers }) => headers[name]),
  };
  beforeEach(async () => {
    folder = bucket.folder();
    fixture.proxy = await startProxy();
    vi.stubEnv("AWS_ENDPOINT_URL_S3", fixture.proxy.endpoint);
    fixture.store = fixture.storeWith();
  });
  afterEach(async () => {
    vi.unstubAllEnvs();
    await fixture.proxy.stop();
  });
  return fixture;
}
