// The command lines of windrow and of its peers. Each runs as a whole process, on every core.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fetchedJar, hadoopJavaOptions } from "../test/support/hadoop.ts";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const CORES = String(availableParallelism());

export const windrow = (...args) => [process.execPath, here("../dist/windrow.cjs"), ...args];

export const job = (file) => (input, output) => windrow("run", here(file), "--input", input, "--output", output);

export const hog = (file) => (input, output) =>
  windrow("hog", here(file), "--input", input, "--output", join(output, "part-00000"));

export const hadoop = (main, ...args) => ["java", ...hadoopJavaOptions(), `org.apache.hadoop.${main}`, ...args];

export const hadoopExample = (name) => (input, output) =>
  hadoop("examples.ExampleDriver", name, "-D", `mapreduce.job.reduces=${CORES}`, input, output);

/** The same jar and arguments as `hadoopExample`, on windrow. */
export const javaExample = (name) => (input, output) =>
  windrow("jar", fetchedJar("hadoop-mapreduce-examples"), name, "-D", `mapreduce.job.reduces=${CORES}`, input, output);

export function gnuSort(input, output) {
  mkdirSync(output);
  return ["env", "LC_ALL=C", "sort", `--parallel=${CORES}`, "-S", "2G", "-o", join(output, "part-00000"), input];
}

/** DuckDB and Spark are installed into `folder` on first use. */
export const python = (script, workload) => (input, output, folder) => {
  const bin = join(folder, "venv/bin");
  if (!existsSync(join(bin, "pyspark"))) {
    execFileSync("python3", ["-m", "venv", join(folder, "venv")]);
    execFileSync(join(bin, "pip"), ["install", "-q", "-r", here("peers/requirements.txt")], { stdio: "inherit" });
  }
  return [join(bin, "python"), here(`peers/${script}.py`), workload, input, output];
};
