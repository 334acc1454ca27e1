// Hadoop Pipes: a program, most often in C++, that maps, combines, partitions and reduces text that comes over a socket.
import { Refusal } from "../../errors.ts";
import { outputFormatOf } from "../../formats/output-formats.ts";
import type { Configuration } from "../../hadoop/configuration.ts";
import { resolvePath } from "../../hadoop/root.ts";
import { vintOf } from "../../hadoop/vints.ts";
import { type WritableValue, writableClass, writableOf } from "../../hadoop/writables.ts";
import type { CacheFile } from "../../mapreduce/job.ts";
import type { JobShape, JobView, MapTask, Program, ProgramLoader, ReduceTask } from "../../mapreduce/program.ts";
import { isS3 } from "../../store/paths.ts";
import type { Command } from "../commands/command.ts";
import { runtimeOf } from "../commands/runtime.ts";
import { locate } from "../commands/scripts.ts";
import type { Ranker } from "../hadoop-classes/comparators.ts";
import { recipeOf, type Shuffle } from "../hadoop-classes/recipe.ts";
import type { Opener, RecordSink } from "../hadoop-classes/record-sink.ts";
import { cacheFilesOf } from "../hadoop-classes/shipped.ts";
import { counting, toPart, toShuffle } from "../hadoop-classes/sinks.ts";
import { feedInput, feedSorted } from "../hadoop-classes/sources.ts";
import { BYTES, classOf, type RecordType, TEXT, TEXT_PAIR } from "../hadoop-classes/types.ts";
import { taskProperties } from "../streaming/environment.ts";
import { cacheFile, checkCacheFiles, makeWorkingFolder } from "../working-folder.ts";
import { DOWN, type Downlink } from "./protocol.ts";
import { converse, type Session } from "./session.ts";

const CLASSES = ["map.output.key", "map.output.value", "job.output.key", "job.output.value"].map(
  (side) => `mapreduce.${side}.class`,
);
const ALL_TEXT = Object.fromEntries(CLASSES.map((name) => [name, writableClass("Text")]));

export const loadPipesProgram: ProgramLoader = async (job) => {
  const conf = job.conf.with(ALL_TEXT);
  const { shuffle, foreign } = recipeOf(conf);
  const lacking = [...unsupportedIn(job.conf), ...foreign];
  if (lacking.length > 0) throw new Refusal(`windrow cannot run a pipes job with ${lacking.join(", or with ")}.`);
  return new PipesProgram({ ...job, conf }, shuffle);
};

function unsupportedIn(conf: Configuration): string[] {
  const isJava = (part: string) => conf.boolean(`mapreduce.pipes.isjava${part}`) ?? false;
  const writes = conf.integer("mapreduce.job.reduces") === 0 || isJava("recordwriter");
  const isOtherClass = (name: string) => (conf.get(name)?.trim() ?? ALL_TEXT[name]) !== ALL_TEXT[name];
  const features: [isUsed: boolean, description: string][] = [
    [!isJava("recordreader"), "a record reader of its own (set mapreduce.pipes.isjavarecordreader to true)"],
    [!writes, "a record writer of its own (set mapreduce.pipes.isjavarecordwriter to true)"],
    [isJava("mapper") || isJava("reducer"), "a mapper or reducer in Java"],
    [conf.get("mapred.combiner.class") !== undefined, "a combiner in Java"],
    [CLASSES.some(isOtherClass), "keys or values other than Text"],
  ];
  return features.filter(([isUsed]) => isUsed).map(([, description]) => description);
}

class PipesProgram implements Program {
  readonly #files: CacheFile[];
  readonly #command: Command;
  readonly #ranker: Ranker | undefined;

  constructor(
    private readonly job: JobView,
    private readonly shuffle: Shuffle | undefined,
  ) {
    const { conf, spec } = job;
    const uri = conf.get("mapreduce.pipes.executable") ?? "";
    const { link } = cacheFile(uri, false, (path) => path);
    const shipped = cacheFilesOf(job);
    const isShipped = shipped.some((file) => file.link === link);
    this.#files = isShipped ? shipped : [...shipped, cacheFile(uri, false, (path) => resolvePath(spec.root, path))];

    const interpreter = conf.get("mapreduce.pipes.executable.interpretor")?.trim();
    const words = interpreter ? { program: interpreter, args: [link] } : { program: link, args: [] };
    this.#command = { title: `The pipes program ${link}`, ...words };
    this.#ranker = shuffle?.comparator?.(conf);
  }

  async describe(): Promise<JobShape> {
    const { store, conf } = this.job;
    await checkCacheFiles(store, this.#files);
    const runtime = await runtimeOf(store, conf, this.#files, [this.#command]);
    return {
      runtime,
      api: "old",
      properties: ALL_TEXT,
      sizing: "hadoop",
      totalOrder: false,
      folds: false,
      divisible: false,
    };
  }

  async map(task: MapTask): Promise<void> {
    const { job, shuffle } = this;
    const feed = (session: Session) => feedInput(task, false, toMapper(session, task));
    if (!shuffle) return this.#run(task, await this.#openPart(task), feed);

    const usual = await shuffle.partitioner({ job, reducers: task.reducers, keyType: TEXT, ranker: this.#ranker });
    const chosen: { partition?: number } = {};
    const sink = toShuffle(task.openCollector(), (...key) => chosen.partition ?? usual(...key), this.#ranker);
    await this.#run(task, counting(task, TEXT_PAIR, false, sink), feed, chosen);
  }

  async reduce(task: ReduceTask): Promise<void> {
    const feed = (session: Session) =>
      feedSorted(task.input, this.#ranker !== undefined, toReducer(session, task.index));
    await this.#run(task, await this.#openPart(task), feed);
  }

  async #openPart(task: MapTask | ReduceTask): Promise<RecordSink> {
    return toPart(task, await task.openOutput(), outputFormatOf(this.job.conf, "old").name === "text")(TEXT_PAIR);
  }

  /** While a record is added to `next`, `chosen` has the partition that the program gave it, if any. */
  async #run(
    task: MapTask | ReduceTask,
    next: RecordSink,
    feed: (session: Session) => Promise<void>,
    chosen: { partition?: number } = {},
  ): Promise<void> {
    const { job } = this;
    const folder = await makeWorkingFolder(job.store, this.#files, task.scratch);
    try {
      const { argv } = locate(this.#command, folder.path, process.env.PATH ?? "");
      const conf = job.conf.with(taskProperties(job, task));
      await converse(
        {
          argv,
          folder,
          conf,
          task,
          flow: () => next.flow(),
          output(partition, bytes, key, value) {
            chosen.partition = partition;
            next.add(bytes, ...key, ...value);
          },
        },
        feed,
      );
      await next.end();
    } finally {
      await folder.remove();
    }
  }
}

/** windrow reads the input and writes the output, as Hadoop's "Java" reader and writer would. */
const IS_PIPED = 1;

const nothing = async () => {};

function toMapper({ downlink, send }: Session, task: MapTask): Opener {
  return ({ key, value }) => {
    downlink.message(DOWN.runMap, fileSplitOf(task), task.reducers, IS_PIPED);
    downlink.message(DOWN.inputTypes, classOf(key), classOf(value));
    const [sendKey, sendValue] = [senderOf(key, downlink), senderOf(value, downlink)];
    const add: RecordSink["add"] = (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
      downlink.integer(DOWN.mapItem);
      sendKey(bytes, keyStart, keyEnd);
      sendValue(bytes, valueStart, valueEnd);
    };
    return { add, flow: send, end: nothing };
  };
}

function toReducer({ downlink, send }: Session, partition: number): RecordSink {
  downlink.message(DOWN.runReduce, partition, IS_PIPED);
  let key: Buffer | undefined;
  const add: RecordSink["add"] = (bytes, keyStart, keyEnd, valueStart, valueEnd) => {
    if (key?.compare(bytes, keyStart, keyEnd) !== 0) {
      key = Buffer.from(bytes.subarray(keyStart, keyEnd));
      downlink.message(DOWN.reduceKey, key);
    }
    downlink.integer(DOWN.reduceValue);
    downlink.counted(bytes, valueStart, valueEnd);
  };
  return { add, flow: send, end: nothing };
}

/** Text and bytes go as they are, and any other class as Hadoop stores it. */
function senderOf(type: RecordType, downlink: Downlink): (bytes: Buffer, start: number, end: number) => void {
  if (type === TEXT || type === BYTES) return (bytes, start, end) => downlink.counted(bytes, start, end);
  const writable = writableOf(classOf(type))!;
  return (bytes, start, end) => downlink.counted(writable.write(type.decode(bytes, start, end) as WritableValue));
}

/** As Hadoop stores a FileSplit: its path, its start and its length. */
function fileSplitOf({ input }: MapTask): Buffer {
  const { path = "", start = 0, end = 0 } = input.splits[0] ?? {};
  const name = Buffer.from(isS3(path) ? path : `file:${path}`);
  const range = Buffer.alloc(16);
  range.writeBigInt64BE(BigInt(start));
  range.writeBigInt64BE(BigInt(end - start), 8);
  return Buffer.concat([vintOf(name.length), name, range]);
}
