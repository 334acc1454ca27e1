import { App, Stack } from "aws-cdk-lib";
import { Role, ServicePrincipal } from "aws-cdk-lib/aws-iam";
import { Secret } from "aws-cdk-lib/aws-secretsmanager";
import { expect, test } from "vitest";
import { equipActions } from "../../cdk/actions.ts";
import { folderWith } from "../support/folders.ts";

function equip(propsIn) {
  const stack = new Stack(new App({ outdir: folderWith() }));
  const role = new Role(stack, "Role", { assumedBy: new ServicePrincipal("lambda.amazonaws.com") });
  const variables = equipActions(role, propsIn(stack));
  const policy = role.node.tryFindChild("DefaultPolicy");
  return { variables, statements: policy ? stack.resolve(policy.document).Statement : [] };
}

test("by default nothing is granted", () => {
  expect(equip(() => ({}))).toEqual({ variables: {}, statements: [] });
});

test("SES may be used for one sender", () => {
  expect(equip(() => ({ email: { from: "jobs@example.com" } }))).toMatchObject({
    variables: { WINDROW_EMAIL_FROM: "jobs@example.com" },
    statements: [
      { Action: "ses:SendRawEmail", Condition: { StringEquals: { "ses:FromAddress": "jobs@example.com" } } },
    ],
  });
});

test("with an SMTP server, only the secret may be read, and only its name is in the definition", () => {
  const arn = "arn:aws:secretsmanager:us-east-1:000000000000:secret:mail-abcdef";
  const email = { from: "jobs@example.com", smtp: { host: "mail.example.com", port: 587 } };
  expect(equip((stack) => ({ email, secret: Secret.fromSecretCompleteArn(stack, "Secret", arn) }))).toMatchObject({
    variables: { WINDROW_SECRET_ID: arn, WINDROW_SMTP_HOST: "mail.example.com", WINDROW_SMTP_PORT: "587" },
    statements: [{ Action: expect.arrayContaining(["secretsmanager:GetSecretValue"]), Resource: arn }],
  });
});
