// What is compared. The first contender of each is measured against the others, and all must give the same output.
import { CORES, gnuSort, hadoop, hadoopExample, hog, javaExample, job, python, windrow } from "./commands.ts";
import { sameBytes, sameTotals } from "./outputs.ts";

const AWK = String.raw`awk -F, '{print "DoubleValueSum:" substr($1, 1, 7) "\t" $4}'`;
const streamedRevenue = (input, output) =>
  Object.entries({ input, output, mapper: AWK, reducer: "aggregate", numReduceTasks: CORES }).flatMap(
    ([name, value]) => [`-${name}`, value],
  );
const hadoopRevenue = (input, output) => hadoop("streaming.HadoopStreaming", ...streamedRevenue(input, output));

export const WORKLOADS = {
  wordcount: {
    input: "text",
    digest: sameTotals,
    contenders: {
      windrow: job("jobs/word-count.ts"),
      Hadoop: hadoopExample("wordcount"),
      Spark: python("spark", "wordcount"),
      DuckDB: python("duck", "wordcount"),
    },
  },
  sort: {
    input: "tera",
    digest: sameBytes,
    contenders: {
      windrow: job("jobs/sort.ts"),
      Hadoop: hadoopExample("terasort"),
      Spark: python("spark", "sort"),
      DuckDB: python("duck", "sort"),
      "GNU sort": gnuSort,
    },
  },
  aggregation: {
    input: "visits",
    digest: sameTotals,
    contenders: {
      windrow: job("jobs/revenue.ts"),
      Hadoop: hadoopRevenue,
      Spark: python("spark", "revenue"),
      DuckDB: python("duck", "revenue"),
    },
  },
  streaming: {
    input: "visits",
    digest: sameTotals,
    contenders: {
      windrow: (input, output) => windrow("streaming", ...streamedRevenue(input, output)),
      Hadoop: hadoopRevenue,
    },
  },
  java: {
    input: "text",
    digest: sameTotals,
    contenders: { windrow: javaExample("wordcount"), Hadoop: hadoopExample("wordcount") },
  },
  hog: {
    input: "text",
    digest: sameTotals,
    contenders: { Hog: hog("../examples/hog/word-count.hog"), TypeScript: job("jobs/word-count.ts") },
  },
  tiny: {
    input: "text",
    bytes: 1000,
    digest: sameTotals,
    contenders: { windrow: job("jobs/word-count.ts"), Hadoop: hadoopExample("wordcount") },
  },
};
