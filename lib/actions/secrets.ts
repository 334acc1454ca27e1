// The credentials of the email, ssh and git actions, and of the JMS broker. They never come from a job's properties.
import * as v from "valibot";
import { messageOf, UserError } from "../errors.ts";

const Secrets = v.partial(
  v.object({
    WINDROW_SMTP_USERNAME: v.string(),
    WINDROW_SMTP_PASSWORD: v.string(),
    WINDROW_SSH_KEY: v.string(),
    WINDROW_SSH_PASSPHRASE: v.string(),
    WINDROW_SSH_PASSWORD: v.string(),
    WINDROW_SSH_KNOWN_HOSTS: v.string(),
    WINDROW_GIT_HOST: v.string(),
    WINDROW_GIT_USERNAME: v.string(),
    WINDROW_GIT_PASSWORD: v.string(),
    WINDROW_JMS_HOST: v.string(),
    WINDROW_JMS_USERNAME: v.string(),
    WINDROW_JMS_PASSWORD: v.string(),
  }),
);
export type Secrets = v.InferOutput<typeof Secrets>;

const StoredSecrets = v.pipe(v.string(), v.parseJson(), Secrets);

/** Environment variables, over the members of the JSON secret that WINDROW_SECRET_ID names in Secrets Manager. */
export async function readSecrets(): Promise<Secrets> {
  const id = process.env.WINDROW_SECRET_ID;
  return { ...(id && (await fetchSecrets(id))), ...v.parse(Secrets, { ...process.env }) };
}

/** The environment for a user's program. */
export function withoutSecrets(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !(name in Secrets.entries)));
}

/** The message of `error`, made fit for a log: a server may repeat a password that it has refused. */
export function safeMessageOf(error: unknown, secrets: Secrets): string {
  const passwords = [
    secrets.WINDROW_SMTP_PASSWORD,
    secrets.WINDROW_SSH_PASSWORD,
    secrets.WINDROW_GIT_PASSWORD,
    secrets.WINDROW_JMS_PASSWORD,
  ];
  return passwords.reduce<string>((text, word) => (word ? text.replaceAll(word, "***") : text), messageOf(error));
}

async function fetchSecrets(id: string): Promise<Secrets> {
  const { GetSecretValueCommand, SecretsManagerClient } = await import("@aws-sdk/client-secrets-manager");
  const client = new SecretsManagerClient();
  const { SecretString } = await client
    .send(new GetSecretValueCommand({ SecretId: id }))
    .catch((error) => {
      throw new UserError(`The secret ${id}, named by WINDROW_SECRET_ID, cannot be read: ${messageOf(error)}`);
    })
    .finally(() => client.destroy());
  // The parser's own message would quote the secret.
  const parsed = v.safeParse(StoredSecrets, SecretString);
  if (parsed.success) return parsed.output;
  throw new UserError(`The secret ${id} must be a JSON object of strings, such as {"WINDROW_SMTP_PASSWORD": "…"}.`);
}
