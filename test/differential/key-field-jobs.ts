// Jobs with KeyFieldBasedComparator and KeyFieldBasedPartitioner.
import { ADDRESSES, latin1, lines, MAPRED, numbered, SUM_REDUCER, scatter, settings } from "./inputs.ts";

const wholeLineIsKey = settings({ "stream.num.map.output.key.fields": 99 });

const sorting = (options, content, separator = "\t") => ({
  files: { "in/a": content },
  args: [
    ...wholeLineIsKey,
    ...settings({
      "mapreduce.job.output.key.comparator.class": `${MAPRED}.lib.KeyFieldBasedComparator`,
      "mapreduce.partition.keycomparator.options": options,
      "mapreduce.map.output.key.field.separator": separator,
    }),
    ...["-mapper", "cat", "-reducer", "cat"],
  ],
});

const partitioning = (properties, content = ADDRESSES) => ({
  files: { "in/a": content },
  args: [
    ...wholeLineIsKey,
    ...settings({ "map.output.key.field.separator": ".", ...properties }),
    ...["-mapper", "cat", "-partitioner", `${MAPRED}.lib.KeyFieldBasedPartitioner`, "-numReduceTasks", "5"],
  ],
});

const NUMBERS = lines(
  ...["-2", " 5", "+7", "abc", "1e3", "1.5", "9", "10", "-10.25", "-10.5", ".5", "0", "-.25", "007", "7", "1.05"],
  ...["123456789012345678901234567890", "123456789012345678901234567891", "100", "-100"],
);
const ODD_KEYS = Buffer.concat([
  Buffer.from(lines("é.1", "🌾.2", "", ".", "a", "a.", "干草.3.4")),
  latin1("\xff.\xe9\n"),
]);

export const KEY_FIELD_JOBS = {
  "-n over odd numbers": sorting("-n", NUMBERS),
  "-nr over odd numbers": sorting("-nr", NUMBERS),
  "-r, with prefixes and zero bytes": sorting("-r", lines("a", "ab", "a\0", "a\0b", "b", "é")),
  "-rn is ignored": sorting("-rn", NUMBERS),
  "text, then a falling number": sorting("-k1,1 -k3,3nr", ADDRESSES, "."),
  "global flags reach specs with none": sorting("-nr -k 2,2 -k1,1r -k3,3", ADDRESSES, "."),
  "byte positions": sorting(
    "-k2.3,2.5r -k1.2",
    numbered(97, (index) => `x${index}\tab${100 + (scatter(index, 97) % 9)}z`),
  ),
  "a missing field sorts first": sorting("-k2,2", lines("a\tz", "only", "b\t\tx", "c\ty")),
  "and last when reversed": sorting("-k2,2r", lines("a\tz", "only", "b\t\tx", "c\ty")),
  "a bad key spec": { ...sorting("-k1,x", NUMBERS), fails: /holds "-k1,x"/ },
  "a comparator with a combiner": {
    files: { "in/a": numbered(500, (index) => `${index % 23}\t${index}`) },
    args: [
      ...settings({
        "mapred.output.key.comparator.class": `${MAPRED}.lib.KeyFieldBasedComparator`,
        "mapred.text.key.comparator.options": "-k1,1nr",
      }),
      ...["-mapper", "cat", "-combiner", SUM_REDUCER, "-reducer", SUM_REDUCER, "-numReduceTasks", "2"],
    ],
  },

  "partition by two fields": partitioning({ "mapreduce.partition.keypartitioner.options": "-k1,2" }),
  "partition by several specs": partitioning({ "mapred.text.key.partitioner.options": "-k4,4 -k2.1,2.1 -k9" }),
  "num.key.fields.for.partition wins": partitioning({
    "num.key.fields.for.partition": 1,
    "mapreduce.partition.keypartitioner.options": "-k3,3",
  }),
  "partition odd keys by a field": partitioning({ "mapreduce.partition.keypartitioner.options": "-k1,1" }, ODD_KEYS),
  "partition odd keys with no options": partitioning({}, ODD_KEYS),

  "secondary sort": {
    files: { "in/a": numbered(211, (index) => `station${index % 7}\t${scatter(index, 211) - 100}\tday ${index}`) },
    args: [
      ...settings({
        "stream.num.map.output.key.fields": 2,
        "mapreduce.partition.keypartitioner.options": "-k1,1",
        "mapreduce.job.output.key.comparator.class":
          "org.apache.hadoop.mapreduce.lib.partition.KeyFieldBasedComparator",
        "mapreduce.partition.keycomparator.options": "-k1,1 -k2,2nr",
      }),
      ...["-mapper", "cat", "-reducer", "awk 'seen[$1]++ < 3'", "-numReduceTasks", "3"],
      ...["-partitioner", `${MAPRED}.lib.KeyFieldBasedPartitioner`],
    ],
  },
};
