// A JVM with Hadoop and the bridge on its class path. It ends when the thread that started it does.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer, Socket } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import * as v from "valibot";
import { answer, type Calls, call } from "./calls.ts";
import { javaCommand } from "./java-command.ts";
import { heapFor } from "./jvm-options.ts";
import { runtimeClasspath } from "./runtime.ts";

export interface JvmSettings {
  mainClass: string;
  args: string[];
  /** For the `java` command. They win over windrow's own. */
  options: string[];
  /** Local jars and folders, which come after Hadoop's unless `classpathFirst`. */
  classpath: string[];
  classpathFirst?: boolean;
  /** Small files to put on the class path: the text of each, by its name. */
  resources?: Record<string, string>;
  /** The environment to start from, if not this process's. */
  inherited?: NodeJS.ProcessEnv;
  /** Added to it. */
  env: Record<string, string>;
  /** Hadoop's user. */
  user: string;
  /** Left out, it is an empty folder of the JVM's own. */
  cwd?: string;
  /** The file descriptors that stand for its standard input, output and error. Left out, `onOutput` gets the text. */
  stdio?: [number, number, number];
}

export const Failure = v.object({ message: v.string(), isLasting: v.boolean() });
export type Failure = v.InferOutput<typeof Failure>;

export interface JvmExit {
  status: number | null;
  signal: NodeJS.Signals | null;
  /** What it threw. */
  failure?: Failure;
  /** The last of what it printed, unless that went to `stdio`. */
  output: string;
}

/** Code written for Java 8 reaches into these. */
const OPENED_PACKAGES = [
  ...["java.io", "java.lang", "java.lang.reflect", "java.math", "java.net", "java.nio", "java.text", "java.util"],
  ...["java.util.concurrent", "java.util.concurrent.atomic", "java.util.regex", "java.util.zip", "sun.nio.ch"],
];
const BASE_OPTIONS = [
  "-Dfile.encoding=UTF-8",
  "-Djava.security.manager=allow",
  "-XX:-UsePerfData",
  // Old workflows carry options that Java has since dropped, such as -XX:MaxPermSize.
  "-XX:+IgnoreUnrecognizedVMOptions",
  ...OPENED_PACKAGES.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
];
const KEPT_OUTPUT = 2000;
/** A Unix socket's path has room for about 100 bytes. */
const LONGEST_TEMPORARY_FOLDER = 70;
/** A process that the JVM left behind can hold its pipes open for ever. */
const LAST_OUTPUT_MILLISECONDS = 1000;

export class Jvm {
  /** What it may ask. They can be changed while it runs. */
  calls: Calls = {};
  onOutput: (text: string) => void = () => {};
  /** Settles, and never fails, once it has ended and its folder is gone. */
  readonly exited: Promise<JvmExit>;

  readonly #process: ChildProcess;
  readonly #sockets = new Set<Socket>();
  readonly #server = createServer((socket) => this.#accept(socket)).unref();
  #failure?: Failure;
  #output = "";

  readonly #ownCalls: Calls = {
    // Never answered: the JVM halts when the connection drops.
    lifeline: () => new Promise(() => {}),
    fail: call({ failure: Failure }, ({ failure }) => {
      this.#failure = failure;
    }),
  };

  /** `announce` hears of anything slow before it starts. */
  static async start(settings: JvmSettings, announce?: (message: string) => void): Promise<Jvm> {
    const command = await javaCommand();
    const runtime = await runtimeClasspath(announce);
    const temporary = Buffer.byteLength(tmpdir()) > LONGEST_TEMPORARY_FOLDER ? "/tmp" : tmpdir();
    const folder = await mkdtemp(join(temporary, "windrow-jvm-"));
    await Promise.all(["work", "tmp", "resources"].map((name) => mkdir(join(folder, name))));
    for (const [name, text] of Object.entries(settings.resources ?? {}))
      await writeFile(join(folder, "resources", name), text);
    return new Jvm(
      command,
      argumentsOf(settings, runtime, folder),
      settings,
      folder,
      settings.cwd ?? join(folder, "work"),
    );
  }

  private constructor(
    command: string,
    args: string[],
    { inherited = process.env, env, user, stdio }: JvmSettings,
    folder: string,
    readonly cwd: string,
  ) {
    this.#server.listen(join(folder, "socket"));
    this.#process = spawn(command, args, {
      cwd,
      env: { ...inherited, ...utf8Locale(), ...env, HADOOP_USER_NAME: user, WINDROW_JVM_FOLDER: folder },
      stdio: stdio ?? ["ignore", "pipe", "pipe"],
    });
    for (const pipe of [this.#process.stdout, this.#process.stderr]) {
      pipe?.setEncoding("utf8").on("data", (text) => this.#print(text));
    }
    this.exited = this.#awaitExit(folder);
  }

  /** An idle JVM does not keep this thread alive. */
  setIdle(isIdle: boolean): void {
    const pipes = [this.#process.stdout, this.#process.stderr].filter((pipe) => pipe instanceof Socket);
    for (const handle of [this.#process, ...pipes]) isIdle ? handle.unref() : handle.ref();
  }

  /** Asks it to end with its child processes, and insists if it does not. */
  async stop(): Promise<void> {
    this.setIdle(false);
    this.#hangUp();
    const insist = setTimeout(() => this.#process.kill("SIGKILL"), 2000);
    await this.exited;
    clearTimeout(insist);
  }

  #accept(socket: Socket): void {
    this.#sockets.add(socket.unref().on("close", () => this.#sockets.delete(socket)));
    answer(socket, (name) => this.#ownCalls[name] ?? this.calls[name]);
  }

  #print(text: string): void {
    this.#output = (this.#output + text).slice(-KEPT_OUTPUT);
    this.onOutput(text);
  }

  #hangUp(): void {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #awaitExit(folder: string): Promise<JvmExit> {
    const pipes = [this.#process.stdout, this.#process.stderr];
    this.#process.on("exit", () => {
      setTimeout(() => pipes.map((pipe) => pipe?.destroy()), LAST_OUTPUT_MILLISECONDS).unref();
    });
    await once(this.#process, "close").catch((error) => this.#print(String(error)));
    this.#hangUp();
    await rm(folder, { recursive: true, force: true }).catch(() => {});
    const { exitCode: status, signalCode: signal } = this.#process;
    return { status, signal, failure: this.#failure, output: this.#output.trim() };
  }
}

function argumentsOf(settings: JvmSettings, [bridge = "", ...hadoop]: string[], folder: string): string[] {
  const { classpath, options } = settings;
  const jars = settings.classpathFirst ? [...classpath, ...hadoop] : [...hadoop, ...classpath];
  // The JVM refuses two collectors. This one starts fastest, and leaves the other cores to other tasks.
  const collector = options.some((option) => /^-XX:\+Use\w+GC$/.test(option)) ? [] : ["-XX:+UseSerialGC"];
  // Java cannot see a function's limit, and must leave some of it to Node.
  const heap = heapFor(Number(process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE), 0.6);
  return [
    ...[...BASE_OPTIONS, ...collector, ...heap, `-Djava.io.tmpdir=${join(folder, "tmp")}`, ...options],
    ...["-cp", [bridge, ...jars, join(folder, "resources")].join(delimiter), settings.mainClass, ...settings.args],
  ];
}

/** Java reads arguments and file names by the locale, and in the default one garbles all but ASCII. */
function utf8Locale(): Record<string, string> {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "") ? {} : { LC_ALL: "C.UTF-8" };
}

/** How a JVM ended that threw nothing, with the last of what it printed. */
export function describeExit({ status, signal, output }: JvmExit): string {
  const how = signal ? `was killed by ${signal}` : `exited with status ${status}`;
  return `The JVM ${how}.${output && `\n${output}`}`;
}
