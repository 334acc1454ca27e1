// OpenSSH's known_hosts format.
import { createHmac } from "node:crypto";

export interface KnownKey {
  type: string;
  key: Buffer;
  isRevoked: boolean;
}

/** The keys that `knownHosts` lists for a server. */
export function knownKeys(knownHosts: string, host: string, port: number): KnownKey[] {
  const name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
  return knownHosts.split("\n").flatMap((line) => {
    const [, marker, patterns, type, key] = /^\s*(@revoked\s+)?([^#@\s]\S*)\s+(\S+)\s+(\S+)/.exec(line) ?? [];
    if (!patterns || !type || !key || !names(patterns.split(","), name)) return [];
    return [{ type, key: Buffer.from(key, "base64"), isRevoked: marker !== undefined }];
  });
}

function names(patterns: string[], name: string): boolean {
  const isExcepted = patterns.some((pattern) => pattern.startsWith("!") && matches(pattern.slice(1), name));
  return !isExcepted && patterns.some((pattern) => matches(pattern, name));
}

function matches(pattern: string, name: string): boolean {
  const [, salt, hash] = /^\|1\|(.*)\|(.*)$/.exec(pattern) ?? [];
  if (salt) return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  const source = pattern
    .replace(/[^\w*?]/g, "\\$&")
    .replaceAll("*", ".*")
    .replaceAll("?", ".");
  return new RegExp(`^${source}$`, "i").test(name);
}
