import { dirname } from "node:path";
import { openService } from "../client/open-service.ts";
import { idleSettings, SETTING, type Settings, settingsOf } from "../client/service-settings.ts";
import { givenProperties, withEngine } from "../client/settings.ts";
import { Refusal } from "../errors.ts";
import type { Properties } from "../hadoop/configuration.ts";
import { isLoopback } from "../server/hosts.ts";
import { type ListenOptions, listen } from "../server/http.ts";
import { parseTokens } from "../server/identity.ts";
import { keep } from "../server/keeper.ts";
import { openStore } from "../store/open.ts";
import { commandLinePath } from "../store/paths.ts";
import type { Store } from "../store/store.ts";
import { readText } from "../workflows/application/load.ts";
import type { CommandOptions } from "./command-options.ts";
import { whileInterruptible } from "./interrupts.ts";
import { warn } from "./words.ts";

interface ServeOptions extends CommandOptions {
  host: string;
  port: number;
  token?: string;
  tokens?: string;
  tlsCert?: string;
  tlsKey?: string;
  admins?: string;
  allowActions?: string;
  allowHost?: string;
}

/** An interrupt leaves runs where they are, for the next server to take up. */
export async function serve(options: ServeOptions): Promise<void> {
  const store = openStore();
  const listenOptions = await readListenOptions(store, options);
  const settings = await readSettings(store, options, listenOptions);
  const idle = idleSettings(settings.properties);
  if (idle.length > 0) warn(`These settings have no effect here: ${idle.join(", ")}.`);
  // Users' code inherits the environment.
  delete process.env.WINDROW_TOKEN;

  await withEngine(options, async (engine) => {
    const service = openService(engine, settings, { ...options, warn });
    await service.catalog.runs();
    const listener = await listen(service, listenOptions);
    if (!listenOptions.tls && !isLoopback(listenOptions.host))
      warn("Tokens cross the network in the clear. Give --tls-cert and --tls-key.");
    await whileInterruptible(async (signal) => {
      console.log(`Ready at ${listener.url}`);
      await keep(service, signal, warn);
    });
    await listener.close();
  });
}

async function readListenOptions(store: Store, options: ServeOptions): Promise<ListenOptions> {
  const { host, port, token = process.env.WINDROW_TOKEN, tokens, tlsCert, tlsKey } = options;
  const read = async (file: string) => {
    const content = await readText(store, commandLinePath(file));
    if (content === undefined) throw new Refusal(`There is no file ${file}.`);
    return content;
  };
  if (Boolean(tlsCert) !== Boolean(tlsKey)) throw new Refusal("Give both --tls-cert and --tls-key.");
  return {
    host,
    port,
    warn,
    tokens: [...(token ? [{ secret: token }] : []), ...(tokens ? parseTokens(await read(tokens), tokens) : [])],
    tls: tlsCert && tlsKey ? { cert: await read(tlsCert), key: await read(tlsKey) } : undefined,
  };
}

async function readSettings(store: Store, options: ServeOptions, { tokens }: ListenOptions): Promise<Settings> {
  const properties: Properties = await givenProperties(store, options);
  const addTo = (name: string, items: string | undefined) => {
    if (items !== undefined) properties[name] = [properties[name], items].filter(Boolean).join(",");
  };
  addTo(SETTING.adminUsers, options.admins);
  addTo(SETTING.adminUsers, await adminsBeside(store, options.config));
  addTo(SETTING.allowedHosts, options.allowHost);
  if (options.allowActions !== undefined) properties[SETTING.allowedActions] = options.allowActions;
  if (options.admins !== undefined || tokens.some(({ user }) => user)) properties[SETTING.security] = "true";
  return settingsOf(properties);
}

/** Oozie keeps adminusers.txt in the folder of oozie-site.xml. */
async function adminsBeside(store: Store, config: string | undefined): Promise<string | undefined> {
  const content = config && (await readText(store, commandLinePath(`${dirname(config)}/adminusers.txt`)));
  return content?.replace(/^\s*#.*/gm, "").replaceAll("\n", ",");
}
