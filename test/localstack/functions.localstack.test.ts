import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { needs } from "../support/needs.ts";
import { createFunction, EVALUATOR, isAlive } from "./lambda.ts";

async function functionForThisTest(options) {
  const created = await createFunction(options);
  onTestFinished(created.remove);
  return created;
}

const shell = (script) => `return require("child_process").execSync(${JSON.stringify(script)}).toString()`;
const found = (commands) => `for c in ${commands}; do command -v $c >/dev/null && printf '%s ' $c; done; true`;

describe("a Node function", () => {
  let evaluator;
  const run = (code) => evaluator.invoke({ code });
  beforeAll(async () => {
    evaluator = await createFunction({ files: EVALUATOR, MemorySize: 256 });
  });
  afterAll(() => evaluator.remove());

  test("stays warm between calls, with its /tmp, and logs each call apart", async () => {
    const note = `require("os").tmpdir() + "/note"`;
    const first = await run(`console.log("one"); require("fs").writeFileSync(${note}, "kept"); return process.pid`);
    const second = await run(`console.log("two"); return [process.pid, require("fs").readFileSync(${note}, "utf8")]`);
    expect(second).toEqual({ result: [first.result, "kept"], log: expect.stringMatching(/^START .*\ntwo\n$/) });
  });

  test("knows its deadline", async () => {
    const { result } = await run("return context.getRemainingTimeInMillis()");
    expect(result).toBeGreaterThan(0);
    expect(result).toBeLessThanOrEqual(120_000);
  });

  test.each([
    [`throw new RangeError("far")`, "RangeError", "far"],
    [`await new Promise(() => setTimeout(() => { throw new TypeError("stray") }))`, "TypeError", "stray"],
    ["process.exit(3)", "Runtime.ExitError", "exit status 3"],
    [`return "x".repeat(7e6)`, "Function.ResponseSizeTooLarge", "exceeded"],
    [
      "globalThis.hoard = Buffer.alloc(300e6, 1); await new Promise(() => setInterval(() => {}, 1e3))",
      "Runtime.OutOfMemory",
      "killed",
    ],
    [shell("head -c 540000000 /dev/zero > $TMPDIR/big"), "Sandbox.DiskFull", "512 MB"],
  ])("fails by Lambda's name for it, and then works again: %s", async (code, errorType, message) => {
    expect((await run(code)).error).toMatchObject({ errorType, errorMessage: expect.stringContaining(message) });
    expect((await run("return 1")).result).toBe(1);
  });

  test("cannot write to its code folder", async () => {
    for (const name of ["new", "index.js"]) {
      const { error } = await run(`require("fs").writeFileSync(process.env.LAMBDA_TASK_ROOT + "/${name}", "")`);
      expect(error.errorMessage).toContain("EACCES");
    }
  });

  test("has only Lambda's commands, and 1,024 descriptors", async () => {
    const commands = "node bash cat sort awk sed grep python python3 perl java git tar gzip find xargs which ps";
    expect((await run(shell(found(commands)))).result).toBe("node bash cat sort awk sed grep ");
    expect((await run(shell("ulimit -n"))).result).toBe("1024\n");
  });
});

test("a function that runs out of time is killed, with the processes that it started", async () => {
  const { invoke } = await functionForThisTest({ files: EVALUATOR, Timeout: 5 });
  const start = `require("child_process").spawn("sleep", ["600"], { detached: true }).pid`;
  const { error, log } = await invoke({ code: `console.log(String(${start})); await new Promise(() => {})` });
  expect(error).toEqual({ errorType: "Sandbox.Timedout", errorMessage: "Task timed out after 5.00 seconds" });
  const [pid] = log.match(/^\d+$/m);
  await expect.poll(() => isAlive(pid), { timeout: 30_000 }).toBe(false);
});

test("a handler that does not load says why", async () => {
  const { invoke } = await functionForThisTest({ files: { "index.js": "exports.other = 1" } });
  expect((await invoke()).error.errorType).toBe("Runtime.HandlerNotFound");
});

test("a later layer's file wins, and the exec wrapper gets the runtime's command", async () => {
  const { invoke } = await functionForThisTest({
    files: EVALUATOR,
    layers: [
      { wrap: `#!/bin/sh\nexport WORD=$(word)\nexec "$@"`, "bin/word": "echo first" },
      { "bin/word": "echo second" },
    ],
    variables: { AWS_LAMBDA_EXEC_WRAPPER: "/opt/wrap" },
  });
  expect((await invoke({ code: "return process.env.WORD" })).result).toBe("second");
});

describe("an exec wrapper that speaks the Runtime API itself", needs("curl"), () => {
  const wrap = `#!/bin/sh
    api=http://$AWS_LAMBDA_RUNTIME_API/2018-06-01/runtime/invocation
    while id=$(curl -sf -D - -o $TMPDIR/event $api/next | tr -d '\r' | sed -n 's/^Lambda-Runtime-Aws-Request-Id: //p'); [ -n "$id" ]; do
      printf '"%s"' "$(eval "sh -c $(cat $TMPDIR/event)")" | curl -s -X POST -T - $api/$id/response
    done`;
  const wrapped = (Runtime, layer) =>
    functionForThisTest({
      Runtime,
      files: { empty: "" },
      layers: [{ wrap, ...layer }],
      variables: { AWS_LAMBDA_EXEC_WRAPPER: "/opt/wrap" },
    });

  test("finds Python, and no Node or Java, on the Python runtime", async () => {
    const { invoke } = await wrapped("python3.13");
    const script = "command -v node java; python3 -c 'print(6 * 7)'";
    expect((await invoke(script)).result).toBe("42");
  });

  test("finds Java and the layer's Node, though built for another machine", needs("java"), async () => {
    const { invoke } = await wrapped("java21", { "bin/node": "\x7fELF for another processor" });
    const script = "command -v python3; java -version 2>/dev/null && node -p '6 * 7'";
    expect((await invoke(script)).result).toBe("42");
  });
});
