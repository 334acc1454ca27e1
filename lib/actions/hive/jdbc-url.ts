// HiveServer2's URL: jdbc:hive2://HOSTS/DATABASE;SESSION?PROPERTIES#VARIABLES.
import { Refusal } from "../../errors.ts";
import type { Properties } from "../../hadoop/configuration.ts";
import { type Problem, unsupported } from "../../oozie/problems.ts";
import { child, childText, type XmlElement } from "../../oozie/xml/element.ts";

export interface JdbcUrl {
  text: string;
  /** With no host, Beeline runs Hive in its own process. */
  hasServer: boolean;
  database?: string;
  properties: Properties;
  variables: Properties;
}

const PREFIX = "jdbc:hive2://";
const PARTS = /^([^/;?#]*)\/?([^;?#]*)[^?#]*(?:\?([^#]*))?(?:#(.*))?$/s;

// A URL may hold a password, so this does not quote it.
const WRONG_FORM = `<jdbc-url> must start with ${PREFIX}.`;

/** Throws a Refusal. */
export function parseJdbcUrl(text: string): JdbcUrl {
  if (!text.startsWith(PREFIX)) throw new Refusal(WRONG_FORM);
  const [, hosts, database, properties, variables] = PARTS.exec(text.slice(PREFIX.length)) ?? [];
  return {
    text,
    hasServer: Boolean(hosts),
    database: database || undefined,
    properties: pairsIn(properties),
    variables: pairsIn(variables),
  };
}

export function checkJdbcUrl(body: XmlElement): Problem[] {
  const text = childText(body, "jdbc-url") ?? "";
  const [known = ""] = text.split("${");
  const mayFit = known.startsWith(PREFIX) || (known !== text && PREFIX.startsWith(known));
  return mayFit ? [] : [unsupported((child(body, "jdbc-url") ?? body).at, WRONG_FORM)];
}

const pairsIn = (list = ""): Properties =>
  Object.fromEntries([...list.matchAll(/([^;=]+)=([^;]*)/g)].map(([, name, value]) => [name, value]));

/** The JDBC driver's messages quote the URL. */
export const withoutPasswords = (message: string): string => message.replace(/(;\w*password=)[^;?#\s]*/gi, "$1***");
