// Who is calling. A personal token proves a name. Otherwise, as with Oozie's "simple" authentication, callers name themselves.

import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { checkedName } from "../client/oozie/access.ts";
import { text } from "../client/oozie/call.ts";
import { Refusal } from "../errors.ts";
import { HttpRefusal, type HttpReply } from "./route.ts";

export interface Token {
  secret: string;
  /** Absent from a token that people share. */
  user?: string;
}

const COOKIE = "hadoop.auth";
const COOKIE_MILLISECONDS = 10 * 3600_000;

/** Throws unless the request carries one of `tokens`, or there are none. Gives the caller's name. */
export function identify(tokens: Token[], headers: IncomingHttpHeaders, query: URLSearchParams): string | undefined {
  const { name, secret } = credentialsIn(headers.authorization);
  const token = tokens.find((each) => isSame(each.secret, secret));
  if (tokens.length > 0 && !token) {
    const message = 'Send the server\'s token, as "Authorization: Bearer TOKEN" or as the password.';
    throw new HttpRefusal(401, message, "E1400", { "www-authenticate": 'Basic realm="windrow", charset="UTF-8"' });
  }
  const user = token?.user ?? (name || claimedName(headers, query));
  return user === undefined ? undefined : checkedName(user);
}

/**
 * Hadoop's client opens with OPTIONS, and says who it is only if that is turned down. It then sends the name back in a
 * cookie, which proves no more than the name itself did: it never stands in for a token.
 */
export function greet(headers: IncomingHttpHeaders, query: URLSearchParams): HttpReply {
  const user = claimedName(headers, query);
  if (user === undefined) throw namelessRefusal();
  const value = `u=${encodeURIComponent(checkedName(user))}&t=simple&e=${Date.now() + COOKIE_MILLISECONDS}`;
  // That client finds the header only in this spelling.
  return { ...text(""), headers: { "Set-Cookie": `${COOKIE}="${value}"; Path=/; HttpOnly; SameSite=Strict` } };
}

export const namelessRefusal = (): Error => new HttpRefusal(401, "Say who you are, with user.name.", "E1400");

function claimedName({ cookie = "" }: IncomingHttpHeaders, query: URLSearchParams): string | undefined {
  const fields = /(?:^|;\s*)hadoop\.auth="?([^";]*)/.exec(cookie)?.[1];
  return query.get("user.name") || new URLSearchParams(fields).get("u") || undefined;
}

function credentialsIn(authorization = ""): { name?: string; secret: string } {
  const [, scheme = "", value = ""] = /^(\w+) +(.*)$/.exec(authorization) ?? [];
  if (scheme.toLowerCase() !== "basic") return { secret: scheme.toLowerCase() === "bearer" ? value : "" };
  const [name, ...rest] = Buffer.from(value, "base64").toString().split(":");
  return { name, secret: rest.join(":") };
}

function isSame(a: string, b: string): boolean {
  const digest = (secret: string) => createHash("sha256").update(secret).digest();
  return timingSafeEqual(digest(a), digest(b));
}

/** Each line is `USER TOKEN`, or a token alone for people to share. `#` starts a comment line. */
export function parseTokens(content: string, file: string): Token[] {
  const tokens = content.split("\n").flatMap((line, index) => {
    const [first = "", second, extra] = line.trim().split(/\s+/);
    if (first === "" || first.startsWith("#")) return [];
    if (extra) throw new Refusal(`${file}:${index + 1}: write a user's name and a token, or a token alone.`);
    return [second ? { user: checkedName(first), secret: second } : { secret: first }];
  });
  if (tokens.length === 0) throw new Refusal(`${file} holds no token.`);
  return tokens;
}
