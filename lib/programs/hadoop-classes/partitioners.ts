// Hadoop's library partitioners.
import { Refusal, UserError } from "../../errors.ts";
import { inputFormatOf } from "../../formats/input-formats.ts";
import { Configuration } from "../../hadoop/configuration.ts";
import { resolvePath } from "../../hadoop/root.ts";
import type { JobView } from "../../mapreduce/program.ts";
import { hashBytes, partitionOfHash, rangePartitioner } from "../../mapreduce/shuffle/partition.ts";
import { ByteBuilder } from "./bytes.ts";
import type { Ranker } from "./comparators.ts";
import { KeyFields, type KeySpec, keySpecsOf, WHOLE_KEY } from "./key-fields.ts";
import { cacheFilesOf } from "./shipped.ts";
import { BYTES, classOf, type RecordType, TEXT } from "./types.ts";

export type Partitioner = (bytes: Buffer, keyStart: number, keyEnd: number) => number;

export interface Partitioning {
  job: JobView;
  reducers: number;
  keyType: RecordType;
  ranker: Ranker | undefined;
}

export type MakePartitioner = (partitioning: Partitioning) => Partitioner | Promise<Partitioner>;

const PARTITIONER_OPTIONS = "mapreduce.partition.keypartitioner.options";

export const hashPartitioner: MakePartitioner =
  ({ keyType, reducers }) =>
  (bytes, start, end) =>
    partitionOfHash(keyType.hash(bytes, start, end), reducers);

export const keyFieldPartitioner: MakePartitioner = ({ job: { conf }, keyType, reducers }) => {
  const specs = partitionSpecs(conf);
  if (specs.length === 0) {
    return (bytes, start, end) => partitionOfHash(hashString(keyType.text(bytes, start, end)), reducers);
  }
  const fields = new KeyFields(conf);
  const key = new ByteBuilder();
  return (bytes, start, end) => {
    key.length = 0;
    if (keyType === TEXT) key.appendAsJavaReadsIt(bytes, start, end);
    else key.appendText(keyType.text(bytes, start, end));
    let hash = 0;
    for (const spec of specs) {
      if (fields.locate(spec, key.bytes, 0, key.length)) hash = hashBytes(key.bytes, fields.start, fields.end, hash);
    }
    return partitionOfHash(hash, reducers);
  };
};

function partitionSpecs(conf: Configuration): KeySpec[] {
  const count = conf.integer("num.key.fields.for.partition");
  if (count === undefined) return keySpecsOf(conf, PARTITIONER_OPTIONS);
  return count > 0 ? [{ ...WHOLE_KEY, lastField: count }] : [];
}

function hashString(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

/** Hashes the bytes from one offset to another, inclusive. A negative offset counts from the key's end. */
export const binaryPartitioner: MakePartitioner = ({ job: { conf }, keyType, reducers }) => {
  if (keyType !== TEXT && keyType !== BYTES) throw new Refusal(`BinaryPartitioner cannot place ${keyType.name} keys.`);
  const left = conf.integer("mapreduce.partition.binarypartitioner.left.offset") ?? 0;
  const right = conf.integer("mapreduce.partition.binarypartitioner.right.offset") ?? -1;
  return (bytes, start, end) => {
    const length = end - start;
    const [first, last] = [(left + length) % length, (right + length) % length];
    if (!(first >= 0)) throw new UserError(`BinaryPartitioner has no offset ${left} in a key of ${length} bytes.`);
    return partitionOfHash(hashBytes(bytes, start + first, start + last + 1), reducers);
  };
};

export const PARTITION_FILE = "mapreduce.totalorderpartitioner.path";
export const SHIPPED_PARTITION_FILE = "_partition.lst";

export const totalOrderPartitioner: MakePartitioner = async ({ job, reducers, keyType, ranker }) => {
  const path = partitionFileOf(job);
  const keys = await readKeys(path, keyType, job);
  if (keys.length !== reducers - 1) {
    throw new Refusal(
      `Wrong number of partitions in keyset: ${path} has ${keys.length} keys, for ${reducers} reducers.`,
    );
  }
  // Hadoop compares key objects here, and KeyFieldBasedComparator compares those as plain Text.
  const rankOf = ranker && keyType !== TEXT ? rankingWith(ranker) : undefined;
  const points = rankOf ? keys.map((key) => Buffer.from(rankOf(key, 0, key.length))) : keys;
  if (points.slice(1).some((point, index) => point.compare(points[index]!) <= 0)) {
    throw new Refusal(`Split points are out of order in ${path}.`);
  }
  const place = rangePartitioner(points);
  if (!rankOf) return place;
  return (bytes, start, end) => {
    const rank = rankOf(bytes, start, end);
    return place(rank, 0, rank.length);
  };
};

function rankingWith(ranker: Ranker): (bytes: Buffer, start: number, end: number) => Buffer {
  const rank = new ByteBuilder();
  return (bytes, start, end) => {
    rank.length = 0;
    ranker(bytes, start, end, rank);
    return rank.bytes.subarray(0, rank.length);
  };
}

function partitionFileOf(job: JobView): string {
  const given = job.conf.get(PARTITION_FILE) ?? SHIPPED_PARTITION_FILE;
  const shipped = cacheFilesOf(job).find(({ link }) => link === given);
  if (shipped) return shipped.path;
  if (given !== SHIPPED_PARTITION_FILE) return resolvePath(job.spec.root, given);
  throw new Refusal(`TotalOrderPartitioner needs its split points: set ${PARTITION_FILE}, or ship ${given}.`);
}

async function readKeys(path: string, type: RecordType, { store }: JobView): Promise<Buffer[]> {
  const file = await store.stat(path);
  if (file?.kind !== "file") throw new Refusal(`Can't read partitions file ${path}: there is no such file.`);
  const conf = new Configuration({ "mapred.input.format.class": "org.apache.hadoop.mapred.SequenceFileInputFormat" });
  const keys: Buffer[] = [];
  const key = new ByteBuilder();
  const whole = { path, size: file.size, version: file.version, start: 0, end: file.size };
  for await (const batch of inputFormatOf(conf, "old").read(whole, { store, conf, warn() {} })) {
    if (batch.kind !== "records" || batch.classes?.key !== classOf(type)) {
      throw new Refusal(`The keys of the partitions file ${path} are not ${type.name}, as the job's are.`);
    }
    for (const datum of batch.keys?.slice(0, batch.count) ?? []) {
      key.length = 0;
      type.encode(datum, key);
      keys.push(Buffer.from(key.bytes.subarray(0, key.length)));
    }
  }
  return keys;
}
