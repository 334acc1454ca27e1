import validate from "asl-validator";
import { expect, test } from "vitest";
import { windrow } from "../support/command.ts";
import { folderWith, project } from "../support/folders.ts";
import { action, customBody, workflowXml } from "../support/workflows.ts";

test.each(["examples/word-count", "examples/word-count/job.ts"])(
  "%s is printed as a valid definition",
  async (target) => {
    const { status, stdout } = await windrow(["translate", target], { cwd: project });

    expect(status).toBe(0);
    expect(validate(JSON.parse(stdout)).errors).toEqual([]);
  },
);

test("a workflow that cannot run has no definition, but can be drawn", async () => {
  const cwd = folderWith({ "workflow.xml": workflowXml([action("odd", customBody("unknown"))]) });

  expect(await windrow(["translate", "."], { cwd })).toMatchObject({ status: 2, stdout: "" });
  expect((await windrow(["translate", ".", "--format", "mermaid"], { cwd })).stdout).toMatch(/^flowchart.*odd/s);
});
