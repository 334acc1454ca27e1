// Where events go. The settings have Oozie's names where it has one.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";

export const EVENT_SOURCE = "windrow";

export const EVENT_SETTING = {
  bus: "windrow.events.bus",
  broker: "windrow.jms.url",
  topics: "oozie.service.JMSTopicService.topic.name",
  prefix: "oozie.service.JMSTopicService.topic.prefix",
} as const;

/** How Java consumers reach the broker. A server only passes it on to them. */
export const JNDI_SETTING = "oozie.jms.producer.connection.properties";

const TOPIC_KEYS = ["default", "WORKFLOW", "COORDINATOR", "BUNDLE"];

export interface Audience {
  bus?: string;
  broker?: string;
  prefix: string;
  /** A name, `${username}` or `${jobId}`. */
  topicPattern(jobType: "WORKFLOW" | "COORDINATOR" | "BUNDLE"): string;
}

/** Throws a Refusal if a setting makes no sense. */
export function audienceOf(settings: Properties): Audience {
  const read = (name: keyof typeof EVENT_SETTING) => settings[EVENT_SETTING[name]]?.trim() || undefined;
  const broker = read("broker");
  if (broker && !(/^stomp(\+ssl)?:\/\/[^/@\s]+:\d+$/.test(broker) && URL.canParse(broker))) {
    const advice = "Write stomp://HOST:PORT or stomp+ssl://HOST:PORT, with no password in it.";
    throw new Refusal(`${EVENT_SETTING.broker} is not a broker's address. ${advice}`);
  }
  const topics = new Map(read("topics")?.split(",").map(parseTopic));
  return {
    bus: read("bus"),
    broker,
    prefix: read("prefix") ?? "",
    topicPattern: (jobType) => topics.get(jobType) ?? topics.get("default") ?? "${username}",
  };
}

function parseTopic(entry: string): [string, string] {
  const [, key = "", pattern] = /^\s*(\w+)\s*=\s*(\$\{username\}|\$\{jobId\}|[^$=\s]+)\s*$/.exec(entry) ?? [];
  if (pattern && TOPIC_KEYS.includes(key)) return [key, pattern];
  const advice = `Write one of ${TOPIC_KEYS.join(", ")}, then =, then a name, \${username} or \${jobId}.`;
  throw new Refusal(`${EVENT_SETTING.topics} holds "${entry.trim()}". ${advice}`);
}

/** The topic of a job, or with `JOB@ACTION` of one of its actions. */
export function topicOf({ prefix, topicPattern }: Audience, id: string, user: string): string {
  const [job = id] = id.split("@");
  const pattern = topicPattern(job.endsWith("W") ? "WORKFLOW" : job.endsWith("C") ? "COORDINATOR" : "BUNDLE");
  return prefix + (pattern === "${username}" ? user : pattern === "${jobId}" ? job : pattern);
}
