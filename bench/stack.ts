// npm run bench:stack -- STACK [SPLITS]: a job of 1,000 splits through the Distributed Map of a stack on LocalStack,
// and the size and cold start of the functions' code. Export the variables that `windrow localstack` prints first.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { DEPLOYMENT_VARIABLE } from "../lib/engines/aws/deployment.ts";
import { findDeployment } from "../lib/engines/aws/find.ts";
import { builtFile } from "../lib/installation.ts";
import { openStore } from "../lib/store/open.ts";
import { median } from "./measure.ts";

const SPLIT_BYTES = 1000;

const [stack = "Windrow", splits = "1000"] = process.argv.slice(2);
if (!process.env.AWS_ENDPOINT_URL) throw new Error("AWS_ENDPOINT_URL is not set, and on AWS this would be billed.");
const deployment = await findDeployment(stack);

function reportSize() {
  const folder = builtFile("lambda");
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const code = Buffer.concat(files.map((file) => readFileSync(join(file.parentPath, file.name))));
  console.log(`code: ${(code.length / 1e6).toFixed(1)} MB, ${(gzipSync(code).length / 1e6).toFixed(1)} MB compressed`);
}

/** What Lambda's init phase does: start Node, and load the handler. */
function reportColdStart() {
  const variables = {
    [DEPLOYMENT_VARIABLE]: JSON.stringify(deployment),
    AWS_LAMBDA_FUNCTION_NAME: deployment.functions.node,
    NODE_EXTRA_CA_CERTS: undefined, // As in measure.ts.
  };
  const millisecondsOf = (script) => {
    const started = performance.now();
    execFileSync(process.execPath, ["--input-type=module", "-e", script], { env: { ...process.env, ...variables } });
    return performance.now() - started;
  };
  const load = `import "${pathToFileURL(builtFile("lambda/main.js"))}";`;
  const pairs = Array.from({ length: 9 }, () => [millisecondsOf(load), millisecondsOf("")]);
  const [loaded, bare] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  console.log(`cold start: ${loaded.toFixed(0)} ms, ${(loaded / bare).toFixed(1)}× that of Node with nothing to load`);
}

/** Each split has one word of its own and one that all share, so a lost or doubled task shows in the output. */
async function reportManySplits(count) {
  const store = openStore();
  const folder = `s3://${deployment.bucket}/bench/${randomUUID()}`;
  const words = Array.from({ length: count }, (_, split) => `only-${split}`).sort();
  await store.put(
    `${folder}/in`,
    Buffer.from(words.map((word) => `${`all ${word}`.padEnd(SPLIT_BYTES - 1)}\n`).join("")),
  );

  const job = [join(import.meta.dirname, "jobs/word-count.ts"), "--input", `${folder}/in`, "--output", `${folder}/out`];
  const layout = ["--reducers", "1", "--workers", "4", "-D", `mapred.max.split.size=${SPLIT_BYTES}`];
  const started = performance.now();
  const command = [builtFile("windrow.cjs"), "run", ...job, ...layout, "--stack", stack, "--json"];
  const { actions } = JSON.parse(execFileSync(process.execPath, command, { stdio: ["ignore", "pipe", "inherit"] }));
  const seconds = (performance.now() - started) / 1000;

  const expected = `all\t${count}\n${words.map((word) => `${word}\t1\n`).join("")}`;
  if (String(await store.get(`${folder}/out/part-r-00000`)) !== expected) throw new Error(`${folder}/out is wrong.`);
  const maps = actions[0].counters["org.apache.hadoop.mapreduce.JobCounter"].TOTAL_LAUNCHED_MAPS;
  console.log(`${maps} map tasks: ${seconds.toFixed(0)} s, and the output is right`);
  await store.remove(folder);
}

reportSize();
reportColdStart();
await reportManySplits(Number(splits));
