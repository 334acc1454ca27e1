import { CloudFormationClient, DescribeStacksCommand, type Output } from "@aws-sdk/client-cloudformation";
import * as v from "valibot";
import { messageOf, Refusal } from "../../errors.ts";
import { clientSettings } from "./calls.ts";
import { Deployment, OUTPUT_PREFIX } from "./deployment.ts";

/** What the stack called `name` holds, in the account and region that the AWS SDK's settings choose. */
export async function findDeployment(name: string): Promise<Deployment> {
  const [output, ...more] = (await outputsOf(name)).filter(({ OutputKey }) => OutputKey?.startsWith(OUTPUT_PREFIX));
  if (!output) throw new Refusal(`The stack ${name} has no Windrow construct, or has not finished deploying.`);
  if (more.length > 0) throw new Refusal(`The stack ${name} has several Windrow constructs. Give each its own stack.`);
  const deployment = v.safeParse(v.pipe(v.string(), v.parseJson(), Deployment), output.OutputValue);
  if (deployment.success) return deployment.output;
  throw new Refusal(`The stack ${name} was deployed by another version of windrow. Deploy it again with this one.`);
}

async function outputsOf(name: string): Promise<Output[]> {
  if (!/^[a-z]/i.test(name)) throw new Refusal(`"${name}" is not a stack's name. Try --stack Windrow.`);
  const client = new CloudFormationClient(clientSettings(3));
  try {
    const { Stacks } = await client.send(new DescribeStacksCommand({ StackName: name }));
    return Stacks?.[0]?.Outputs ?? [];
  } catch (error) {
    if (messageOf(error).includes("does not exist")) {
      const region = await client.config.region();
      throw new Refusal(`There is no stack ${name} in ${region}. Deploy it with "npx cdk deploy", or set AWS_REGION.`);
    }
    throw new Refusal(
      `Could not look up the stack ${name}: ${messageOf(error).replace(/\.$/, "")}. ` +
        "Check AWS_PROFILE and AWS_REGION, or for LocalStack the variables that it printed.",
    );
  } finally {
    client.destroy();
  }
}
