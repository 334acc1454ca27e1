// tsx bench/model.ts: what the planner picks for large jobs on a default stack, and their modelled cost.
import { costOf } from "../lib/mapreduce/plan/cost.ts";
import { chooseLayout, chooseSplitSize, DEFAULT_LAMBDAS, modelJob } from "../lib/mapreduce/plan/sizing.ts";

const JOBS = {
  "sort 1 TB": { bytes: 1e12, folds: false },
  "sort 100 TB": { bytes: 1e14, folds: false },
  "aggregate 126.8 GB": { bytes: 126.8e9, folds: true },
};

const rounded = (numbers, digits) =>
  Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, Number(value.toFixed(digits))]));

for (const [name, workload] of Object.entries(JOBS)) {
  const splitSize = chooseSplitSize(workload, DEFAULT_LAMBDAS);
  const layout = chooseLayout(workload, DEFAULT_LAMBDAS, Math.ceil(workload.bytes / splitSize));
  const { usage, ...times } = modelJob(workload, layout, DEFAULT_LAMBDAS);
  console.log(name, {
    splitMiB: splitSize / 2 ** 20,
    ...layout,
    ...rounded(times, 0),
    dollars: rounded(costOf(usage), 3),
  });
}
