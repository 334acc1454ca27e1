import { Duration, type RemovalPolicy, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption, type CfnBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { HOME_PREFIX, SCRATCH_PREFIX } from "../lib/engines/aws/deployment.ts";
import { CHANGES } from "../lib/workflows/runs/changes.ts";

/** A job's shuffle data and its unpublished parts must last as long as the job, so no job may take longer. */
const LEFTOVERS_EXPIRE = Duration.days(7);

/** The bucket that stands in for HDFS, and holds windrow's own records. */
export function createBucket(scope: Construct, removalPolicy: RemovalPolicy): Bucket {
  const bucket = new Bucket(scope, "Bucket", {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy,
    lifecycleRules: [
      { id: "scratch", prefix: `${SCRATCH_PREFIX}/`, expiration: LEFTOVERS_EXPIRE },
      { id: "changes", prefix: `${HOME_PREFIX}/${CHANGES}/`, expiration: LEFTOVERS_EXPIRE },
      { id: "unfinished-uploads", abortIncompleteMultipartUploadAfter: LEFTOVERS_EXPIRE },
    ],
  });
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason: "A shuffle makes a request for each pair of mapper and reducer; logging them all is the owner's choice.",
  });
  return bucket;
}

/** Sets the switch on the resource itself: the Bucket's own method would deploy a custom resource to do it. */
export function sendEventsToEventBridge(bucket: Bucket): void {
  const resource = bucket.node.defaultChild as CfnBucket;
  resource.notificationConfiguration = { eventBridgeConfiguration: { eventBridgeEnabled: true } };
}
