import { once } from "node:events";
import { createServer } from "node:net";
import { afterAll, expect, test } from "vitest";
import { withinTime } from "../../lib/actions/time-limit.ts";
import { EmbeddedEngine } from "../../lib/engines/embedded/engine.ts";
import { body, chainOf, runChain } from "../support/chains.ts";
import { startWindrow } from "../support/command.ts";
import { folderWith } from "../support/folders.ts";
import { action, configuration, runToEnd, workflowXml } from "../support/workflows.ts";

const shell = (content) => body("shell", content);
const script = (more = "") => shell(`<exec>/bin/run.sh</exec>${more}<file>/bin/run.sh</file><capture-output/>`);
const runScript = (text, options) => runChain(script(), { ...options, files: { "bin/run.sh": text } });

const engine = new EmbeddedEngine();
afterAll(() => engine.close());
const runHere = (action, text = "") =>
  runToEnd(engine, { "workflow.xml": chainOf(action) }, { data: { "bin/run.sh": text } });

test("a script gets its arguments, variables and files, and its output is the action's data", async () => {
  const first = shell(`<prepare><mkdir path="/out"/></prepare><launcher><env>L=launched</env></launcher>
    <configuration><property><name>colour</name><value>teal</value></property></configuration>
    <exec>run.sh</exec><argument>a b; $HOME</argument><argument/><env-var>V=x=y</env-var><env-var>PATH=$PATH:more</env-var>
    <file>/bin/run.sh</file><file>/data#linked</file><capture-output/>`);
  const files = {
    data: "shipped",
    "bin/run.sh": `#!/bin/sh
      echo "seen=$1|$#|$V|$L|$(cat linked)|$(grep -o teal "$OOZIE_ACTION_CONF_XML")|\${PATH##*:}|$WINDROW_SMTP_PASSWORD"`,
    "bin/save.sh": 'printf %s "$1" | hadoop fs -put - /out/seen',
  };
  const second = shell("<exec>save.sh</exec><argument>${wf:actionData('a0').seen}</argument><file>/bin/save.sh</file>");
  const run = await runChain([first, second], { files, env: { WINDROW_SMTP_PASSWORD: "hush" } });
  expect(run.files()["out/seen"]).toBe("a b; $HOME|2|x=y|launched|shipped|teal|more|");
});

test("hadoop fs and hdfs dfs reach the root, and local paths stay local", async () => {
  const run = await runScript(`#!/bin/sh
    set -e
    echo one > local.txt
    hdfs dfs -mkdir -p /a/b
    hadoop fs -put local.txt hdfs://nn:8020/a/b/
    hadoop fs -cp '/a/*/local.txt' /a/copy
    hadoop fs -test -e /etc && exit 9
    hdfs dfs -get /a/copy back.txt
    hadoop fs -ls /a | awk '/^[-d]/ { print $NF }' | cat back.txt - | hadoop fs -put - mine`);
  expect(run.last).toMatchObject({ status: "OK" });
  expect(run.files()).toMatchObject({ "a/b/local.txt": "one\n", "user/ada/mine": "one\n/a/b\n/a/copy\n" });
});

test.each([
  ["echo no disk >&2; exit 3", "exited with status 3: no disk", "1"],
  ["#!/bin/sh\r\ntrue\r\n", "CRLF", "JA018"],
  ["hadoop fs -cat /../outside", "climbs out of the root", "1"],
  ["hdfs dfsadmin -report", "hdfs dfsadmin", "1"],
  ["yes | head -c 2000000", "<capture-output/> takes at most 1048576", "JA018"],
])("%j takes the error transition", async (text, message, errorCode) => {
  const { nodes, status } = await runHere(script(), text);
  expect(nodes.a0).toMatchObject({
    status: "ERROR",
    errorCode,
    errorMessage: expect.stringContaining(message),
  });
  expect(status).toBe("KILLED");
});

test("a script has the libraries on its disk, and the launcher's settings round it", async () => {
  const settings = configuration({
    "oozie.launcher.oozie.libpath": "hdfs://nn/shared",
    "oozie.launcher.yarn.app.mapreduce.am.env": "STAGE=live",
    "oozie.action.shell.setup.hadoop.conf.dir": "true",
  });
  const text = `echo files=$(ls -L . pkg); echo stage=$STAGE
    echo site=$(ls $HADOOP_CONF_DIR); echo ids=$(grep -oE 'oozie.action.id|user.name' $OOZIE_ACTION_CONF_XML)`;
  const files = {
    "workflow.xml": workflowXml([action("a0", script())], `<global>${settings}</global>`),
    "lib/tool.jar": "",
    "lib/pkg/util.py": "",
  };
  const { nodes } = await runToEnd(engine, files, { data: { "bin/run.sh": text, "shared/driver.jar": "" } });
  expect(nodes.a0.data).toEqual({
    files: ".: driver.jar pkg run.sh tool.jar pkg: util.py",
    stage: "live",
    site: "core-site.xml hdfs-site.xml mapred-site.xml yarn-site.xml",
    ids: "oozie.action.id user.name",
  });
});

test("a script that was not shipped is named, with the cure", async () => {
  expect((await runHere(shell("<exec>lost.sh</exec>"))).nodes.a0.errorMessage).toMatch(/lost.sh .*<file>/);
});

test.each([
  ["the run is killed", () => ({ signal: AbortSignal.timeout(10), deadline: Number.POSITIVE_INFINITY }), "killed"],
  ["the function's time is up", () => ({ signal: new AbortController().signal, deadline: Date.now() }), "time limit"],
])("work is stopped when %s", async (_, limits, message) => {
  let stops = 0;
  const endless = () => new Promise(() => {});
  await expect(withinTime(limits(), () => stops++, endless)).rejects.toThrow(message);
  expect(stops).toBe(1);
});

test("an interrupted run takes the script and its children with it", async () => {
  // The child holds a connection open for as long as it lives.
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const text = `"${process.execPath}" -e 'net.connect(${server.address().port}, "127.0.0.1")' & wait`;
  const { child, finished } = startWindrow([
    "run",
    folderWith({ "workflow.xml": chainOf(script()), "bin/run.sh": text }),
  ]);
  const [connection] = await once(server, "connection");
  const closed = once(connection.resume(), "close");
  child.kill("SIGINT");
  expect((await finished).status).toBe(1);
  await closed;
  server.close();
});
