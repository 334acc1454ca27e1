// Gets jars the way the user's Maven would, and trusts none until its checksum is the pinned one.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { type Dispatcher, EnvHttpProxyAgent, fetch, ProxyAgent } from "undici";
import { concurrently } from "../concurrently.ts";
import { messageOf, UserError } from "../errors.ts";
import { fileStore } from "../store/files.ts";
import { type MavenSettings, mavenSettings } from "./maven-settings.ts";

export interface PinnedJar {
  /** Its path in a Maven repository. */
  path: string;
  sha256: string;
  /** Where it is kept. */
  file: string;
}

const AT_ONCE = 8;
const ATTEMPTS = 3;

export async function downloadJars(jars: PinnedJar[]): Promise<void> {
  const settings = mavenSettings();
  const dispatcher = settings.proxy ? new ProxyAgent(settings.proxy) : new EnvHttpProxyAgent();
  try {
    await concurrently(jars, AT_ONCE, async (jar) => {
      const local = await readFile(join(settings.localRepository, jar.path)).catch(() => undefined);
      await fileStore.put(jar.file, local && isGenuine(local, jar) ? local : await download(jar, settings, dispatcher));
    });
  } finally {
    await dispatcher.destroy();
  }
}

async function download(jar: PinnedJar, settings: MavenSettings, dispatcher: Dispatcher): Promise<Uint8Array> {
  const url = `${settings.repository}/${jar.path}`;
  const headers = settings.authorization ? { authorization: settings.authorization } : undefined;
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await fetch(url, { dispatcher, headers });
      const bytes = new Uint8Array(await response.arrayBuffer());
      if (response.status >= 500 || response.status === 429) throw new Error(`HTTP ${response.status}`);
      if (!response.ok) throw cannotFetch(url, `HTTP ${response.status}`);
      if (!isGenuine(bytes, jar)) throw cannotFetch(url, "its SHA-256 is not the one that windrow pins");
      return bytes;
    } catch (error) {
      if (error instanceof UserError) throw error;
      if (attempt === ATTEMPTS) throw cannotFetch(url, messageOf(rootCauseOf(error)));
      await setTimeout(250 * attempt);
    }
  }
}

const isGenuine = (bytes: Uint8Array, jar: PinnedJar) =>
  createHash("sha256").update(bytes).digest("hex") === jar.sha256;

const rootCauseOf = (error: unknown): unknown =>
  error instanceof Error && error.cause instanceof Error ? rootCauseOf(error.cause) : error;

const cannotFetch = (url: string, reason: string) =>
  new UserError(
    `Cannot fetch ${url}: ${reason}. windrow uses the mirror and proxy in ~/.m2/settings.xml, or HTTPS_PROXY; ` +
      "NODE_EXTRA_CA_CERTS names more certificates to trust.",
  );
