// The program for jobs that are made of streaming commands and Hadoop's library classes, in any mix.
import { Refusal } from "../../errors.ts";
import { inputFormatOf } from "../../formats/input-formats.ts";
import { outputFormatOf } from "../../formats/output-formats.ts";
import type { JobShape, JobView, MapTask, Program, ProgramLoader, ReduceTask } from "../../mapreduce/program.ts";
import type { Combiner, SortedRecords } from "../../mapreduce/shuffle/records.ts";
import { runtimeOf } from "../commands/runtime.ts";
import { commandOf, type Role } from "../streaming/command.ts";
import { withCommand } from "../streaming/pipe.ts";
import { outputFieldsOf, outputTypesOf } from "../streaming/protocols.ts";
import { checkCacheFiles } from "../working-folder.ts";
import type { Reducer } from "./classes.ts";
import { COMPARATOR_OPTIONS, type Ranker } from "./comparators.ts";
import { ignoredKeyOptions } from "./key-fields.ts";
import { identity } from "./mappers.ts";
import type { Partitioner } from "./partitioners.ts";
import { COMMAND, type Recipe, recipeOf, type Shuffle } from "./recipe.ts";
import type { Opener, Operator, OperatorContext } from "./record-sink.ts";
import { cacheFilesOf } from "./shipped.ts";
import { counting, expecting, toPart, toShuffle } from "./sinks.ts";
import { feedInput, feedSorted, startOfRankedKey } from "./sources.ts";
import { classOf } from "./types.ts";

export const loadLibraryProgram: ProgramLoader = async (job) => {
  const recipe = recipeOf(job.conf);
  if (recipe.foreign.length > 0) throw new Refusal(`This job needs Java, to run ${recipe.foreign.join(" and ")}.`);
  return new LibraryProgram(job, recipe);
};

const STATELESS = "windrow.streaming.stateless";
const ROLES: Role[] = ["mapper", "combiner", "reducer"];
const ONLY_PARTITION: Partitioner = () => 0;

class LibraryProgram implements Program {
  readonly #context: OperatorContext;
  readonly #ranker: Ranker | undefined;
  readonly #players: Record<Role, Reducer | typeof COMMAND | undefined>;

  constructor(
    private readonly job: JobView,
    private readonly recipe: Recipe,
  ) {
    const { conf } = job;
    const { api, mapper, shuffle } = recipe;
    this.#context = { conf, readsPlainText: inputFormatOf(conf, api).name === "text" };
    this.#ranker = shuffle?.comparator?.(conf);
    this.#players = {
      mapper: mapper === COMMAND ? COMMAND : { step: mapper },
      combiner: shuffle?.combiner,
      reducer: shuffle?.reducer,
    };
  }

  async describe(): Promise<JobShape> {
    const { job, recipe } = this;
    const commands = this.#commandsAmong(ROLES).map((role) => commandOf(job.conf, role));
    for (const { role } of commands) outputFieldsOf(job.conf, role);
    await checkCacheFiles(job.store, cacheFilesOf(job));
    if (recipe.shuffle) await this.#partitioner(recipe.shuffle, job.conf.integer("mapreduce.job.reduces") ?? 1);
    return {
      runtime: commands.length > 0 ? await runtimeOf(job.store, job.conf, cacheFilesOf(job), commands) : "node",
      api: recipe.api,
      properties: this.#outputClasses(),
      sizing: "hadoop",
      totalOrder: false,
      folds: this.#fold !== undefined,
      divisible: this.#isDivisible,
    };
  }

  async map(task: MapTask): Promise<void> {
    const { shuffle } = this.recipe;
    const output = await (shuffle ? this.#openShuffle(task, shuffle) : this.#openPart(task));
    await this.#play("mapper", task, output, (open) => feedInput(task, this.#isDivisible, open));
  }

  async reduce(task: ReduceTask): Promise<void> {
    await this.#reduceAs("reducer", task, task.input, await this.#openPart(task));
  }

  describeKey(key: Buffer): string {
    const [start, end] = this.#ranker ? [startOfRankedKey(key, key.length), key.length - 4] : [0, key.length];
    return this.recipe.shuffle!.types.key.text(key, start, end);
  }

  get #fold(): Operator | undefined {
    const { combiner } = this.#players;
    return combiner === COMMAND ? undefined : combiner?.fold;
  }

  #commandsAmong(roles: Role[]): Role[] {
    return roles.filter((role) => this.#players[role] === COMMAND);
  }

  /** A command may keep state from one record to the next, so it must see all of its task's. */
  get #isDivisible(): boolean {
    return this.#commandsAmong(ROLES).length === 0 || (this.job.conf.boolean(STATELESS) ?? false);
  }

  /** Puts the role's command or class between `feed` and `output`. */
  #play(role: Role, task: MapTask | ReduceTask, output: Opener, feed: (open: Opener) => Promise<void>) {
    const player = this.#players[role] ?? { step: identity };
    const run = (step: Operator) => feed(step(output, this.#context));
    return player === COMMAND ? withCommand(role, this.job, task, run) : run(player.step);
  }

  #reduceAs(role: Role, task: MapTask | ReduceTask, records: SortedRecords, output: Opener): Promise<void> {
    const { types } = this.recipe.shuffle!;
    return this.#play(role, task, output, (open) => feedSorted(records, this.#ranker !== undefined, open(types)));
  }

  async #openPart(task: MapTask | ReduceTask): Promise<Opener> {
    return toPart(task, await task.openOutput(), outputFormatOf(this.job.conf, this.recipe.api).name === "text");
  }

  async #openShuffle(task: MapTask, shuffle: Shuffle): Promise<Opener> {
    const { types } = shuffle;
    for (const option of ignoredKeyOptions(this.job.conf.get(COMPARATOR_OPTIONS))) {
      task.warn(`As on Hadoop, "${option}" in ${COMPARATOR_OPTIONS} has no effect. Write -n, -r, -nr or -k….`);
    }
    const combiner: Combiner = (records, output) => {
      const sink = expecting(types, () => toShuffle(output, ONLY_PARTITION, this.#ranker));
      return this.#reduceAs("combiner", task, records, sink);
    };
    const isCombined = shuffle.combiner !== undefined;
    const collector = task.openCollector(isCombined ? combiner : undefined);
    const sink = toShuffle(collector, await this.#partitioner(shuffle, task.reducers), this.#ranker);
    const fold = (this.#fold ?? identity)(() => sink, this.#context);
    return expecting(types, () => counting(task, types, isCombined, fold(types)));
  }

  #partitioner({ partitioner, types }: Shuffle, reducers: number): Partitioner | Promise<Partitioner> {
    if (reducers <= 1) return ONLY_PARTITION;
    return partitioner({ job: this.job, reducers, keyType: types.key, ranker: this.#ranker });
  }

  /** Where a command has the last word, a SequenceFile's classes are those of what it prints. */
  #outputClasses(): Record<string, string> {
    const { reducer } = this.#players;
    const isUnchanged = reducer === undefined || (reducer !== COMMAND && reducer.step === identity);
    const [role] = this.#commandsAmong([isUnchanged ? "mapper" : "reducer"]);
    if (!role) return {};
    const { key, value } = outputTypesOf(this.job.conf, role);
    return { "mapreduce.job.output.key.class": classOf(key), "mapreduce.job.output.value.class": classOf(value) };
  }
}
