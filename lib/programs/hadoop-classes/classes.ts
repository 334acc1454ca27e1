// The Hadoop classes that windrow runs itself, with no JVM.
import type { Configuration } from "../../hadoop/configuration.ts";
import { aggregateCombiner, aggregateReducer } from "./aggregate.ts";
import { foldedAggregate } from "./aggregate-fold.ts";
import { decreasingRanker, keyFieldRanker, type Ranker } from "./comparators.ts";
import { fieldSelection } from "./field-selection.ts";
import { identity, inverse, regexCounter, tokenCounter } from "./mappers.ts";
import {
  binaryPartitioner,
  hashPartitioner,
  keyFieldPartitioner,
  type MakePartitioner,
  totalOrderPartitioner,
} from "./partitioners.ts";
import type { Operator } from "./record-sink.ts";
import { foldedSum, sum } from "./reducers.ts";
import { INT, LONG } from "./types.ts";

export interface Reducer {
  step: Operator;
  /** As a combiner, it can do most of its work with this, before the sort. */
  fold?: Operator;
}

const IO = "org.apache.hadoop.io";
const OLD = "org.apache.hadoop.mapred.lib";
const NEW = "org.apache.hadoop.mapreduce.lib";

export const PIPE_CLASSES = {
  mapper: "org.apache.hadoop.streaming.PipeMapper",
  combiner: "org.apache.hadoop.streaming.PipeCombiner",
  reducer: "org.apache.hadoop.streaming.PipeReducer",
};
export const PIPE_MAP_RUNNER = "org.apache.hadoop.streaming.PipeMapRunner";
export const AGGREGATE_REDUCER = `${OLD}.aggregate.ValueAggregatorReducer`;
export const AGGREGATE_COMBINER = `${OLD}.aggregate.ValueAggregatorCombiner`;

export const MAPPERS = new Map<string, Operator>([
  [`${OLD}.IdentityMapper`, identity],
  ["org.apache.hadoop.mapreduce.Mapper", identity],
  [`${OLD}.InverseMapper`, inverse],
  [`${NEW}.map.InverseMapper`, inverse],
  [`${OLD}.TokenCountMapper`, tokenCounter(LONG)],
  [`${NEW}.map.TokenCounterMapper`, tokenCounter(INT)],
  [`${OLD}.RegexMapper`, regexCounter],
  [`${NEW}.map.RegexMapper`, regexCounter],
  [`${OLD}.FieldSelectionMapReduce`, fieldSelection("map")],
  [`${NEW}.fieldsel.FieldSelectionMapper`, fieldSelection("map")],
]);

export const REDUCERS = new Map<string, Reducer>([
  [`${OLD}.IdentityReducer`, { step: identity }],
  ["org.apache.hadoop.mapreduce.Reducer", { step: identity }],
  [`${OLD}.LongSumReducer`, { step: sum(LONG), fold: foldedSum(LONG) }],
  [`${NEW}.reduce.LongSumReducer`, { step: sum(LONG), fold: foldedSum(LONG) }],
  [`${NEW}.reduce.IntSumReducer`, { step: sum(INT), fold: foldedSum(INT) }],
  [AGGREGATE_REDUCER, { step: aggregateReducer }],
  [`${NEW}.aggregate.ValueAggregatorReducer`, { step: aggregateReducer }],
  [AGGREGATE_COMBINER, { step: aggregateCombiner, fold: foldedAggregate }],
  [`${NEW}.aggregate.ValueAggregatorCombiner`, { step: aggregateCombiner, fold: foldedAggregate }],
  [`${OLD}.FieldSelectionMapReduce`, { step: fieldSelection("reduce") }],
  [`${NEW}.fieldsel.FieldSelectionReducer`, { step: fieldSelection("reduce") }],
]);

/** A class that both of Hadoop's APIs have. */
const partitionClass = <Entry>(name: string, entry: Entry): [string, Entry][] => [
  [`${OLD}.${name}`, entry],
  [`${NEW}.partition.${name}`, entry],
];

export const PARTITIONERS = new Map<string, MakePartitioner>([
  ...partitionClass("HashPartitioner", hashPartitioner),
  ...partitionClass("KeyFieldBasedPartitioner", keyFieldPartitioner),
  ...partitionClass("BinaryPartitioner", binaryPartitioner),
  ...partitionClass("TotalOrderPartitioner", totalOrderPartitioner),
]);

/** With no ranker, keys sort as their type does. */
export const COMPARATORS = new Map<string, (conf: Configuration) => Ranker | undefined>([
  ...partitionClass("KeyFieldBasedComparator", keyFieldRanker),
  [`${IO}.LongWritable$DecreasingComparator`, () => decreasingRanker],
  [`${IO}.LongWritable$Comparator`, () => undefined],
  [`${IO}.IntWritable$Comparator`, () => undefined],
  [`${IO}.Text$Comparator`, () => undefined],
]);
