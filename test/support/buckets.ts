import { randomUUID } from "node:crypto";
import { S3 } from "@aws-sdk/client-s3";
import { afterAll, beforeAll } from "vitest";
import { openStore } from "../../lib/store/open.ts";

/** A bucket on LocalStack that lasts as long as the test file. `folder()` names a new folder in it. */
export function useBucket() {
  const Bucket = `test-${randomUUID()}`;
  const root = `s3://${Bucket}`;
  const s3 = new S3({ endpoint: process.env.AWS_ENDPOINT_URL, forcePathStyle: true });
  beforeAll(() => s3.createBucket({ Bucket }));
  afterAll(async () => {
    await openStore().remove(root);
    await s3.deleteBucket({ Bucket });
  });
  return { Bucket, root, s3, folder: () => `${root}/${randomUUID()}` };
}
