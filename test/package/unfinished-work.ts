// Small pieces of work that between them store every kind of record of the data path. Each `run` may be repeated.
// The samples in released/ were cut from these, so add a piece rather than change what one does.
import { distcp } from "../../lib/actions/distcp/index.ts";
import { fs } from "../../lib/actions/fs/index.ts";
import { range } from "../../lib/concurrently.ts";
import { parseXml } from "../../lib/oozie/xml/parse.ts";
import { callTask, contextOf, driveJob, loaderOf, specOf } from "../support/jobs.ts";

export const JOB = { records: "/home/records", scratch: "/home/scratch/job", receipts: "/home/receipts" };
export const OUTPUT = "/root/out";

const spec = (properties) => specOf("/root", properties, { owner: { kind: "execution", arn: "sample" } });

/** Calls one task at a time. Its time is up as soon as the job's code sets `clock.isUp`, and it hands on the rest. */
function runJob(store, loadProgram, properties, clock = {}) {
  const context = contextOf({ store, loadProgram, deadline: 0 });
  let turn = Promise.resolve();
  return driveJob(context, JOB, spec(properties), (task) => {
    turn = turn.then(() => {
      clock.isUp = false;
      return callTask(context, task, { beat: () => clock.isUp });
    });
    return turn;
  });
}

/** A key and a value of each type, a total order, a merge stage, hand-offs, and a reducer that fails once. */
function shuffle(store) {
  const clock = {};
  let failures = 0;
  const job = {
    order: "total",
    reducers: 2,
    map(line, emit) {
      const [field, bales] = line.split(" ");
      clock.isUp = field === "east";
      emit([field, -1.5, 2n ** 60n, Uint8Array.of(0, 255)], Number(bales));
      emit([field, -1.5, 2n ** 60n, Uint8Array.of(0, 255)], { note: [bales, true, null] });
    },
    reduce([field, real, long, bytes], values, emit) {
      if (failures++ === 0) throw new Error("Rain.");
      clock.isUp = true;
      emit(field, `${real} ${long} ${[...bytes]} ${JSON.stringify([...values])}`);
    },
  };
  return runJob(store, loaderOf(job), { "windrow.merge.band": "2", "windrow.pack": "false" }, clock);
}

/** As a Java job: it sets itself up, cuts its own input and has its own commit. Its files take two steps to publish. */
function ownPlan(store) {
  const shape = { runtime: "node", api: "new", properties: {}, sizing: "hadoop" };
  const traits = { totalOrder: false, folds: false, divisible: false };
  const plan = { inputs: [{ splits: [], detail: "33" }], output: OUTPUT, commits: true };
  async function write(task, name, text) {
    const sink = await task.openOutputFile(name);
    await sink.write(Buffer.from(text));
    await sink.close();
  }
  return runJob(store, async ({ conf }) => ({
    describe: async () => ({ ...shape, ...traits, ...(conf.get("set.up") ? { ownPlan: plan } : { needsSetup: true }) }),
    setup: async () => spec({ "set.up": "true", "mapreduce.job.reduces": "0" }),
    map: (task) => Promise.all(range(Number(task.input.detail)).map((number) => write(task, `bale-${number}`, "."))),
    commit: (task) => write(task, "tally", "done"),
  }));
}

const action = (kind, xml) => async (store) => {
  const context = {
    store,
    body: parseXml(xml, "workflow.xml"),
    root: { folder: "/root", user: "test" },
    run: { id: "1-W" },
    job: JOB,
    signal: new AbortController().signal,
    deadline: 0,
  };
  while ((await kind.start(context)).do === "wait");
};

const line = (field, ...bales) =>
  `${field}\t-1.5 1152921504606846976 0,255 [${bales.map((count) => `${count},{"note":["${count}",true,null]}`)}]\n`;

/** `gives` is the text of all the files in OUTPUT, in the order of their names. */
export const WORK = {
  shuffle: {
    isJob: true,
    given: { "in/a": "north 1\neast 2\nwést 3\n", "in/b": "south 4\nnorth 5\ntop 6\nupper 7\n" },
    run: shuffle,
    gives:
      line("east", 2) + line("north", 1, 5) + line("south", 4) + line("top", 6) + line("upper", 7) + line("wést", 3),
  },
  "own plan": { isJob: true, given: {}, run: ownPlan, gives: `${".".repeat(33)}done` },
  fs: {
    given: { "out/a": "old", "new/a": "hay", "new/b": "rake" },
    run: action(fs, '<fs><delete path="/out"/><move source="/new" target="/out"/></fs>'),
    gives: "hayrake",
  },
  distcp: {
    given: { "in/a": "hay", "in/b/c": "rake" },
    run: action(distcp, "<distcp><arg>/in</arg><arg>/out</arg></distcp>"),
    gives: "hayrake",
  },
};
