import { Validations } from "aws-cdk-lib";
import { type PolicyStatement, Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { reading, writing } from "./permissions.ts";

export function createRole(scope: Construct, id: string, service: "lambda" | "states"): Role {
  const role = new Role(scope, id, { assumedBy: new ServicePrincipal(`${service}.amazonaws.com`) });
  Validations.of(role).acknowledge({
    id: "AwsSolutions-IAM5",
    reason:
      "Objects, state machines and executions are named at run time; each wildcard stays inside this stack's own.",
  });
  return role;
}

export function allow(role: Role, statements: PolicyStatement[]): void {
  for (const statement of statements) role.addToPrincipalPolicy(statement);
}

/** The functions' roles, all of which reach the same buckets, whichever of a role and a bucket is added first. */
export class DataRoles {
  readonly #roles: Role[] = [];
  readonly #buckets: { bucket: IBucket; access: Access }[] = [];

  create(scope: Construct, id: string, statements: PolicyStatement[] = []): Role {
    const role = createRole(scope, id, "lambda");
    for (const { bucket, access } of this.#buckets) grant(role, bucket, access);
    allow(role, statements);
    this.#roles.push(role);
    return role;
  }

  addBucket(bucket: IBucket, access: Access): void {
    for (const role of this.#roles) grant(role, bucket, access);
    this.#buckets.push({ bucket, access });
  }
}

type Access = "read" | "read and write";

function grant(role: Role, bucket: IBucket, access: Access): void {
  allow(role, reading(bucket));
  bucket.encryptionKey?.grantDecrypt(role);
  if (access === "read") return;
  allow(role, writing(bucket));
  bucket.encryptionKey?.grantEncrypt(role);
}
