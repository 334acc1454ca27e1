// Publishes to a JMS topic through STOMP 1.2, which brokers speak beside their Java protocols.

import { connect } from "node:net";
import { addAbortSignal } from "node:stream";
import { connect as connectSecurely } from "node:tls";
import { readSecrets, safeMessageOf } from "../../actions/secrets.ts";
import type { NotificationBy } from "./notification.ts";

const MAX_FRAME_LENGTH = 64 * 1024;

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\r": "\\r", "\n": "\\n", ":": "\\c", "\0": "" };

/** Returns once the broker has acknowledged the message. */
export async function publish({ url, topic, headers, body }: NotificationBy<"stomp">, signal: AbortSignal) {
  const { protocol, hostname, port } = new URL(url);
  const secrets = await readSecrets();
  const { WINDROW_JMS_HOST, WINDROW_JMS_USERNAME: login = "", WINDROW_JMS_PASSWORD: passcode = "" } = secrets;
  const credentials: Record<string, string> = WINDROW_JMS_HOST === hostname ? { login, passcode } : {};

  const address = { host: hostname.replace(/^\[|\]$/g, ""), port: Number(port) };
  const socket = addAbortSignal(signal, protocol === "stomp:" ? connect(address) : connectSecurely(address));
  const replies = framesOf(socket.setEncoding("utf8"));
  try {
    socket.write(frame("CONNECT", { "accept-version": "1.2", host: hostname, ...credentials }));
    await expectFrame(replies, "CONNECTED");
    // With no content-length, it reaches JMS consumers as a TextMessage.
    const routing = { destination: `/topic/${topic}`, persistent: "true", receipt: "sent" };
    socket.write(frame("SEND", escaped({ ...headers, ...routing }), body));
    await expectFrame(replies, "RECEIPT");
    await new Promise<void>((resolve) => socket.end(frame("DISCONNECT", {}), resolve));
  } catch (error) {
    throw new Error(safeMessageOf(error, secrets));
  } finally {
    socket.destroy();
  }
}

function frame(command: string, headers: Record<string, string>, body = ""): string {
  const lines = Object.entries(headers).map(([name, value]) => `${name}:${value}`);
  return `${[command, ...lines].join("\n")}\n\n${body}\0`;
}

function escaped(headers: Record<string, string>): Record<string, string> {
  const escapeValue = (value: string) => [...value].map((character) => ESCAPES[character] ?? character).join("");
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, escapeValue(value)]));
}

async function* framesOf(chunks: AsyncIterable<string>): AsyncGenerator<string, void> {
  let rest = "";
  for await (const chunk of chunks) {
    const frames = (rest + chunk).split("\0");
    rest = frames.pop() ?? "";
    if (rest.length > MAX_FRAME_LENGTH) return;
    yield* frames.map((each) => each.trimStart());
  }
}

async function expectFrame(replies: AsyncGenerator<string, void>, command: string): Promise<void> {
  const reply = (await replies.next()).value ?? "";
  if (reply.startsWith(command)) return;
  const complaint = reply.startsWith("ERROR") ? /^message:(.*)$/m.exec(reply)?.[1] : undefined;
  throw new Error(complaint ?? "it did not answer in STOMP");
}
