// Where a run's records are, and who may write each. The store has no locks, so whatever can be raced is created once.
//
//   runs/ID/submission.json   what it runs
//           run.json          its status
//           ending-N.json     how rerun N ends: the first to say so wins
//           owners/           who executes it, and who took over from each that died
//           rerun-N.json      who is setting up rerun N
//           ID.wake           written at the end of a run that the coordinator ID started, for the sake of S3's event
//           told/N.SUBJECT    someone has sent the notifications of SUBJECT in rerun N
//           suspended.json    exists while it is suspended, and holds/ has the tokens to send back afterwards
//           breaks/N/NAME     rerun N has stopped at the breakpoint NAME
//           nodes/NAME.json   written by the state that claimed the node, or by whoever closes the run
//           jobs/NAME-N-A/    attempt A of an action: its job's records, and the ids of its children

import { createHash, randomUUID } from "node:crypto";
import * as v from "valibot";
import { Refusal } from "../../errors.ts";
import { type JobRef, Owner } from "../../mapreduce/job.ts";
import { joinPath, nameOf } from "../../store/paths.ts";
import { createRecord, getRecord, putRecord, requireRecord } from "../../store/records.ts";
import type { Store } from "../../store/store.ts";
import { Submission } from "../application/submission.ts";
import { noteChange } from "./changes.ts";
import { isActionId, isRunId, oldestFirst, oozieJobIdOf } from "./ids.ts";
import { Ending, NodeRecord, RunRecord } from "./records.ts";

export const WAKE_SUFFIX = ".wake";

const LastError = v.object({ node: v.string() });
const Claim = v.object({ by: v.string(), at: v.number() });
const Hold = v.object({ token: v.string() });

/** Setting up a rerun takes a moment. Whoever began longer ago than this has died. */
const RERUN_CLAIM_MILLISECONDS = 60_000;

export class RunFolder {
  readonly #store: Store;
  readonly #home: string;

  constructor(
    { store, home }: { store: Store; home: string },
    readonly id: string,
  ) {
    if (!isRunId(id)) throw new Refusal(`"${id}" is not the id of a run.`, "E0604");
    this.#store = store;
    this.#home = home;
  }

  /** Does nothing to a run that exists. */
  async create(record: RunRecord, submission: Submission): Promise<void> {
    await createRecord(this.#store, this.#path("submission.json"), Submission, submission);
    await createRecord(this.#store, this.#path("run.json"), RunRecord, record);
    await this.#noteChange();
  }

  /** The record as it is stored, which never says SUSPENDED: see `isSuspended`. */
  findRecord(): Promise<RunRecord | undefined> {
    return getRecord(this.#store, this.#path("run.json"), RunRecord);
  }

  async record(): Promise<RunRecord> {
    const record = await this.findRecord();
    if (!record) throw new Refusal(`There is no run ${this.id} in ${this.#home}.`, "E0604");
    return record;
  }

  async putRecord(record: RunRecord): Promise<void> {
    await putRecord(this.#store, this.#path("run.json"), record);
    await this.#noteChange();
  }

  /** True for exactly one caller, which must set up the rerun. */
  async claimRerun(rerun: number): Promise<boolean> {
    const mine = { by: randomUUID(), at: Date.now() };
    const { by, at } = await createRecord(this.#store, this.#path(`rerun-${rerun}.json`), Claim, mine);
    return by === mine.by || mine.at - at > RERUN_CLAIM_MILLISECONDS;
  }

  async isRerunClaimed(rerun: number): Promise<boolean> {
    return (await this.#store.get(this.#path(`rerun-${rerun}.json`))) !== undefined;
  }

  /** True for exactly one caller, which must send this notification. */
  async claimNotification(rerun: number, subject: string): Promise<boolean> {
    const mine = { by: randomUUID(), at: Date.now() };
    return (await createRecord(this.#store, this.#path("told", `${rerun}.${subject}`), Claim, mine)).by === mine.by;
  }

  /** Makes way for a rerun, which will come to the `forgotten` nodes as if for the first time. */
  async reset(submission: Submission, forgotten: string[]): Promise<void> {
    const paths = [...forgotten.map((name) => this.#nodePath(name)), this.#path("suspended.json"), this.#path("holds")];
    if (forgotten.includes((await this.lastErrorNode()) ?? "")) paths.push(this.#path("last-error.json"));
    await Promise.all(paths.map((path) => this.#store.remove(path)));
    await putRecord(this.#store, this.#path("submission.json"), submission);
  }

  /** The record goes first, so that a run is never seen with parts missing. */
  async remove(): Promise<void> {
    await this.#store.remove(this.#path("run.json"));
    await this.#store.remove(this.#path());
    await this.#noteChange();
  }

  submission(): Promise<Submission> {
    return requireRecord(this.#store, this.#path("submission.json"), Submission);
  }

  ending(rerun: number): Promise<Ending | undefined> {
    return getRecord(this.#store, this.#path(`ending-${rerun}.json`), Ending);
  }

  /** Returns whichever ending was recorded first. */
  proposeEnding(rerun: number, ending: Ending): Promise<Ending> {
    return createRecord(this.#store, this.#path(`ending-${rerun}.json`), Ending, ending);
  }

  /** Proposes a successor to `former`. Returns whichever was recorded first. */
  proposeOwner(rerun: number, former: Owner | undefined, owner: Owner): Promise<Owner> {
    const name = createHash("sha256")
      .update(JSON.stringify([rerun, former]))
      .digest("hex");
    return createRecord(this.#store, this.#path("owners", `${name}.json`), Owner, owner);
  }

  /** `parent` is the id of a coordinator's action, or else this does nothing. */
  async wakeCoordinator(parent: string | undefined): Promise<void> {
    if (isActionId(parent)) await this.#store.put(this.#path(oozieJobIdOf(parent) + WAKE_SUFFIX), Buffer.alloc(0));
  }

  node(name: string): Promise<NodeRecord | undefined> {
    return getRecord(this.#store, this.#nodePath(name), NodeRecord);
  }

  /** In the order in which they started. */
  async nodes(): Promise<NodeRecord[]> {
    const records = await this.#readAll("nodes", NodeRecord);
    return records.sort((a, b) => a.started - b.started);
  }

  /** Returns whichever record was stored first. */
  claimNode(record: NodeRecord): Promise<NodeRecord> {
    return createRecord(this.#store, this.#nodePath(record.name), NodeRecord, record);
  }

  async putNode(record: NodeRecord): Promise<void> {
    if (record.status === "ERROR") await putRecord(this.#store, this.#path("last-error.json"), { node: record.name });
    await putRecord(this.#store, this.#nodePath(record.name), record);
  }

  async lastErrorNode(): Promise<string | undefined> {
    return (await getRecord(this.#store, this.#path("last-error.json"), LastError))?.node;
  }

  job(node: string, rerun: number, attempt: number): JobRef {
    const name = `${node}-${rerun}-${attempt}`;
    const { scratch, receipts } = jobFolders(this.#home);
    return { records: this.#path("jobs", name), scratch: joinPath(scratch, `${this.id}-${name}`), receipts };
  }

  /** Where Step Functions writes its account of each Distributed Map, which nothing reads. */
  get mapResults(): string {
    return joinPath(this.#home, "scratch", `${this.id}.results`);
  }

  addChild(job: JobRef, id: string): Promise<void> {
    return putRecord(this.#store, joinPath(job.records, "children", id), {});
  }

  /** The ids of the runs that an attempt has started, or was about to. */
  async children(job: JobRef): Promise<string[]> {
    const entries = await this.#store.list(joinPath(job.records, "children"));
    return entries
      .map(({ path }) => nameOf(path))
      .filter(isRunId)
      .sort(oldestFirst);
  }

  async suspend(): Promise<void> {
    await putRecord(this.#store, this.#path("suspended.json"), {});
    await this.#noteChange();
  }

  async isSuspended(): Promise<boolean> {
    return (await this.#store.get(this.#path("suspended.json"))) !== undefined;
  }

  spendBreakpoint(rerun: number, node: string): Promise<void> {
    return this.#store.put(this.#path("breaks", String(rerun), encodeURIComponent(node)), Buffer.alloc(0));
  }

  async spentBreakpoints(rerun: number): Promise<string[]> {
    const entries = await this.#store.list(this.#path("breaks", String(rerun)));
    return entries.map(({ path }) => decodeURIComponent(nameOf(path)));
  }

  addHold(state: string, token: string): Promise<void> {
    const name = createHash("sha256").update(state).digest("hex");
    return putRecord(this.#store, this.#path("holds", `${name}.json`), { token });
  }

  /** Gives the tokens to send back, some of which may be spent. */
  async unsuspend(): Promise<string[]> {
    await this.#store.remove(this.#path("suspended.json"));
    await this.#noteChange();
    return (await this.#readAll("holds", Hold)).map(({ token }) => token);
  }

  #noteChange(): Promise<void> {
    return noteChange({ store: this.#store, home: this.#home }, this.id);
  }

  async #readAll<Schema extends v.GenericSchema>(folder: string, schema: Schema): Promise<v.InferOutput<Schema>[]> {
    const entries = (await this.#store.list(this.#path(folder))).filter(({ path }) => path.endsWith(".json"));
    const records = await Promise.all(entries.map(({ path }) => getRecord(this.#store, path, schema)));
    return records.filter((record) => record !== undefined);
  }

  /** EL can ask for any text as a name. */
  #nodePath(name: string): string {
    return this.#path("nodes", `${encodeURIComponent(name.slice(0, 200))}.json`);
  }

  #path(...names: string[]): string {
    return joinPath(this.#home, "runs", this.id, ...names);
  }
}

/** What the jobs of all runs share. */
export const jobFolders = (home: string) => ({
  scratch: joinPath(home, "scratch"),
  receipts: joinPath(home, "receipts"),
});
