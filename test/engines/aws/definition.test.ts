import { expect, test } from "vitest";
import { compile } from "../../../lib/asl/compile.ts";
import { definitionText } from "../../../lib/engines/aws/deployment.ts";
import { parseWorkflow } from "../../../lib/oozie/parse.ts";
import { action, mapReduce, workflowXml } from "../../support/workflows.ts";

function chainOf(jobs) {
  const next = (index) => (index + 1 < jobs ? `job-${index + 1}` : "end");
  const actions = Array.from({ length: jobs }, (_, index) => action(`job-${index}`, mapReduce(), { ok: next(index) }));
  return compile(parseWorkflow(workflowXml(actions), "workflow.xml"), "a-stack-with-a-name-of-some-length-step");
}

test("a hundred jobs fit in one definition, and five hundred are refused with what to do", () => {
  expect(Buffer.byteLength(definitionText(chainOf(100)))).toBeLessThan(1e6);
  expect(() => definitionText(chainOf(500))).toThrow(/Step Functions takes at most 1 MiB. Move some/);
});
