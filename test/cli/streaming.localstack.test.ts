import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { folderWith } from "../support/folders.ts";
import { bucketFolderWith, objectsIn, onStack } from "../support/stack.ts";

const MAPPER = `#!/usr/bin/python3
import os, sys
skipped = open("lists/stop").read().split()
for word in sys.stdin.read().split():
    if word not in skipped:
        print(f"LongValueSum:{word}\\t1")
print(f"reporter:counter:Runtime,{os.environ['AWS_EXECUTION_ENV']},1", file=sys.stderr)
`;

test("a Python mapper runs on Lambda's Python, with its files and archives", async () => {
  const cwd = folderWith({ "map.py": MAPPER, stop: "the\n" });
  execFileSync("tar", ["czf", "lists.tgz", "stop"], { cwd });
  const data = await bucketFolderWith({ "in/a": "the wind\n", "in/b": "the hay wind\n" });
  const { status, stdout, stderr } = await onStack(
    [
      ...["streaming", "-files", "map.py", "-archives", "lists.tgz#lists", "--json"],
      ...["-input", `${data}/in`, "-output", `${data}/out`, "-mapper", "map.py", "-reducer", "aggregate"],
    ],
    { cwd },
  );
  expect(status, stderr).toBe(0);
  expect(await objectsIn(`${data}/out`)).toEqual({ _SUCCESS: "", "part-00000": "hay\t1\nwind\t2\n" });
  expect(JSON.parse(stdout).actions[0].counters.Runtime).toEqual({ "AWS_Lambda_python3.13": 2 });
});

test("a command that fails on Lambda is told with its status, input and standard error", async () => {
  const data = await bucketFolderWith({ in: "a\n" });
  const { status, stderr } = await onStack([
    ...["streaming", "-D", "mapreduce.map.maxattempts=1", "-input", `${data}/in`, "-output", `${data}/out`],
    ...["-mapper", "sh -c 'echo bad record >/dev/stderr; exit 3'"],
  ]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/status 3, on s3:\S+\/in.*bad record/s);
  expect(await objectsIn(`${data}/out`)).toEqual({});
});
