// Where the user's Maven would get a jar from.
import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { SaxesParser } from "saxes";
import { messageOf, UserError } from "../errors.ts";

export interface MavenSettings {
  localRepository: string;
  /** Maven Central or its mirror, with no slash at the end. */
  repository: string;
  /** The value of the Authorization header. */
  authorization?: string;
  /** With any user and password in it. Absent, the usual environment variables choose the proxy. */
  proxy?: string;
}

const CENTRAL = "https://repo.maven.apache.org/maven2";

/** An element's text, by the names of its children. */
type Fields = Record<string, string | undefined>;

/** Reads `~/.m2/settings.xml`, and behind it the settings of the Maven in MAVEN_HOME. */
export function mavenSettings(): MavenSettings {
  const installation = process.env.MAVEN_HOME || process.env.M2_HOME;
  const files = [
    join(homedir(), ".m2/settings.xml"),
    ...(installation ? [join(installation, "conf/settings.xml")] : []),
  ];
  const elements = files.filter((file) => existsSync(file)).flatMap(elementsIn);
  const all = (path: string) => elements.filter((each) => each.path === path).map(({ fields }) => fields);

  const mirror = mirrorOfCentral(all("settings/mirrors/mirror"));
  const repository = (mirror?.url ?? CENTRAL).replace(/\/+$/, "");
  if (!URL.canParse(repository))
    throw new UserError(`Maven's settings name the mirror "${repository}", which is no URL.`);
  const server = all("settings/servers/server").find(({ id }) => id === (mirror?.id ?? "central"));
  const proxy = all("settings/proxies/proxy").find((each) => servesHost(each, new URL(repository).hostname));
  return {
    localRepository:
      all("settings").find((each) => each.localRepository)?.localRepository ?? join(homedir(), ".m2/repository"),
    repository,
    authorization:
      server?.username && `Basic ${Buffer.from(`${server.username}:${server.password ?? ""}`).toString("base64")}`,
    proxy: proxy && proxyUrl(proxy),
  };
}

/** As in Maven, a mirror that names Central alone beats one with a pattern. */
function mirrorOfCentral(mirrors: Fields[]): Fields | undefined {
  const matches = ({ mirrorOf = "" }: Fields) => {
    const patterns = mirrorOf.split(",").map((pattern) => pattern.trim());
    return (
      !patterns.includes("!central") && patterns.some((pattern) => ["central", "*", "external:*"].includes(pattern))
    );
  };
  return mirrors.find(({ mirrorOf }) => mirrorOf === "central") ?? mirrors.find(matches);
}

function servesHost({ active, host, nonProxyHosts = "" }: Fields, target: string): boolean {
  const isExempt = nonProxyHosts.split(/[|,]/).some((pattern) => {
    const literals = pattern.trim().split("*");
    return new RegExp(`^${literals.map((text) => text.replace(/\W/g, "\\$&")).join(".*")}$`, "i").test(target);
  });
  return Boolean(host) && active !== "false" && !isExempt;
}

/** A proxy's `protocol` says which requests it serves. Maven speaks plain HTTP to the proxy itself. */
function proxyUrl({ host, port = "8080", username, password = "" }: Fields): string {
  const login = username ? `${encodeURIComponent(username)}:${encodeURIComponent(password)}@` : "";
  return `http://${login}${host}:${port}`;
}

function elementsIn(file: string): { path: string; fields: Fields }[] {
  const elements: { path: string; fields: Fields }[] = [];
  const open: { name: string; text: string; fields: Fields }[] = [];
  const addText = (text: string) => {
    if (open.length > 0) open.at(-1)!.text += text;
  };
  const parser = new SaxesParser({ fileName: file });
  parser.on("opentag", ({ name }) => open.push({ name, text: "", fields: {} }));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    const path = open.map(({ name }) => name).join("/");
    const { name, text, fields } = open.pop()!;
    elements.push({ path, fields });
    if (open.length > 0) open.at(-1)!.fields[name] = interpolate(text.trim());
  });
  try {
    parser.write(readFileSync(file, "utf8")).close();
  } catch (error) {
    throw new UserError(`Maven's settings cannot be read: ${messageOf(error)}`);
  }
  return elements;
}

const interpolate = (text: string) =>
  text.replaceAll("${user.home}", homedir()).replace(/\$\{env\.(\w+)\}/g, (whole, name) => process.env[name] ?? whole);
