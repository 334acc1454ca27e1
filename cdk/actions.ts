// What the email, ssh and git actions need of a stack. They run in the step function.
import { Stack, Tokenization } from "aws-cdk-lib";
import { PolicyStatement, type Role } from "aws-cdk-lib/aws-iam";
import type { WindrowProps } from "./props.ts";

/** Grants `role` what the props call for, and gives the function's variables. */
export function equipActions(role: Role, { email, secret }: WindrowProps): Record<string, string> {
  secret?.grantRead(role);
  if (email && !email.smtp) role.addToPrincipalPolicy(sendingAs(email.from, Stack.of(role)));
  const { host, port, startTls } = email?.smtp ?? {};
  return {
    ...(secret && { WINDROW_SECRET_ID: secret.secretArn }),
    ...(email && { WINDROW_EMAIL_FROM: email.from }),
    ...(host && { WINDROW_SMTP_HOST: host }),
    ...(port && { WINDROW_SMTP_PORT: Tokenization.stringifyNumber(port) }),
    ...(startTls !== undefined && { WINDROW_SMTP_STARTTLS: String(startTls) }),
  };
}

/** The identity may be the address or its domain, and in SES's sandbox each recipient's is checked too. */
function sendingAs(from: string, stack: Stack): PolicyStatement {
  return new PolicyStatement({
    actions: ["ses:SendRawEmail"],
    resources: [stack.formatArn({ service: "ses", resource: "identity", resourceName: "*" })],
    conditions: { StringEquals: { "ses:FromAddress": from } },
  });
}
