// Oozie's own client, in one JVM. It needs `java` and `mvn`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { classpathOf } from "./maven.ts";

const folder = fileURLToPath(new URL("oozie-client", import.meta.url));

/** The command line says that it is `user`. */
export function startOozieClient(url, user) {
  const classpath = classpathOf(folder);
  const properties = [`-Duser.name=${user}`, `-Duser.home=${process.env.WINDROW_TEST_SCRATCH}`];
  const jvm = spawn(
    "java",
    ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", ...properties, "-cp", classpath, `${folder}/Client.java`, url],
    {
      stdio: ["pipe", "pipe", "inherit"],
    },
  );
  const exited = once(jvm, "exit");
  const replies = createInterface(jvm.stdout)[Symbol.asyncIterator]();

  async function ask(...request) {
    jvm.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await replies.next();
    if (done) throw new Error(`The client's JVM ended at ${request.join(" ")}.`);
    return JSON.parse(value);
  }

  return {
    /** Gives what OozieCLI prints, and throws it if the command fails. */
    async cli(command, ...args) {
      const { status, output } = await ask("cli", command, "-oozie", url, ...args);
      if (status !== 0) throw new Error(output);
      return output;
    },
    /** Calls a method of OozieClient. A bean comes back as `{ Id, Status, … }`. */
    async api(method, ...args) {
      const { result, error } = await ask(method, ...args);
      if (error) throw new Error(error);
      return result;
    },
    async stop() {
      jvm.stdin.end();
      await exited;
    },
  };
}
