// Jobs for Hadoop Streaming's command line.
import { execFileSync } from "node:child_process";
import {
  latin1,
  lines,
  MAPRED,
  numbered,
  pairs,
  prose,
  SUM_REDUCER,
  scatter,
  settings,
  WORD_MAPPER,
} from "./inputs.ts";

const wordCount = ["-mapper", WORD_MAPPER, "-reducer", SUM_REDUCER];
const cat = ["-mapper", "cat", "-reducer", "cat"];
const mapOnly = (mapper) => ["-mapper", mapper, "-reducer", "NONE"];
const aggregate = ["-mapper", "cat", "-reducer", "aggregate"];
const input = (content) => ({ "in/a": content });
const big = input(numbered(200_000, (index) => `line ${index}`));
const showing = (...names) => `sh -c 'cat >/dev/null; echo ${names.map((name) => `"$${name}"`).join(" ")}'`;

export const STREAMING_JOBS = {
  "word count": { files: prose, args: wordCount },
  "word count in five parts": { files: prose, args: [...wordCount, "-numReduceTasks", "5"] },
  "a command as the combiner": { files: prose, args: [...wordCount, "-combiner", SUM_REDUCER, "-numReduceTasks", "3"] },
  "a combiner in a map-only job": { files: prose, args: [...mapOnly(WORD_MAPPER), "-combiner", "false"] },
  "no reducer sorts": { files: pairs, args: ["-mapper", "cat"] },
  "no mapper gives offsets": { files: pairs, args: [] },
  "-reducer NONE keeps the order": { files: pairs, args: mapOnly("cat") },
  "no reducers, by the old property": { files: pairs, args: [...settings({ "mapred.reduce.tasks": 0 }), ...cat] },
  "-jobconf": { files: pairs, args: [...cat, "-jobconf", "mapred.reduce.tasks=2"] },
  "-conf, with -D over it": {
    files: {
      ...pairs,
      "site.xml": `<configuration>
        <property><name>mapred.reduce.tasks</name><value>4</value></property>
        <property><name>mapred.textoutputformat.separator</name><value>=</value></property>
      </configuration>`,
    },
    args: ["-D", "mapreduce.job.reduces=2", "-conf", "@/site.xml", "-fs", "file:///", "-jt", "local", ...cat],
  },
  "more reducers than keys": { files: input("a\n"), args: [...cat, "-numReduceTasks", "4"] },
  "-lazyOutput": { files: input("a\n"), args: [...cat, "-numReduceTasks", "4", "-lazyOutput"] },

  "trailing tabs and blank lines": { files: input("a\n\nb\t\n\tc\nd\te\tf\n"), args: mapOnly("cat") },
  "every line end in a command's output": { files: pairs, args: mapOnly(`awk 'END { printf "a\\r\\nb\\rc\\n\\rd" }'`) },
  "bytes that are not UTF-8": {
    files: input(latin1("caf\xe9\t\xff\n\x80\n\x00z\t\x01\nzoo\n")),
    args: [...cat, "-numReduceTasks", "3"],
  },
  "keys in byte order": { files: input(lines("\uffee", "🌾", "é", "z", "Z", "a b", "a")), args: cat },
  "a line of 3 MB": { files: input(lines("b", "x".repeat(3e6), "a")), args: cat },
  "a mapper on an empty file is heard": { files: input(""), args: mapOnly("wc -l") },
  "a reducer with no input is not": {
    files: input("a\n"),
    args: ["-mapper", "cat", "-reducer", "sh -c 'wc -l; echo reporter:counter:G,runs,1 >&2'", "-numReduceTasks", "3"],
  },
  "quotes group, and end a word": { files: input(""), args: mapOnly(`printf "[%s]" a"b c"d '' 'e"f'  g+h $HOME '|'`) },

  "map output fields": {
    files: input(lines("b.a.c.1", "a.b.z.2", "a.c", "nothing", "..x")),
    args: [
      ...settings({ "stream.map.output.field.separator": ".", "stream.num.map.output.key.fields": 2 }),
      ...cat,
      ...["-numReduceTasks", "2"],
    ],
  },
  "a separator of several bytes": {
    files: input(lines("b→→1", "a→2→→3→→4", "c→")),
    args: [...settings({ "stream.map.output.field.separator": "→→" }), "-mapper", "cat"],
  },
  "reduce input and output fields": {
    files: input(lines("a\t1,2,3", "b\t4", "c")),
    args: [
      ...settings({
        "stream.reduce.input.field.separator": ",",
        "stream.reduce.output.field.separator": ",",
        "stream.num.reduce.output.key.fields": 3,
        "mapreduce.output.textoutputformat.separator": " | ",
      }),
      ...cat,
    ],
  },
  "offsets shown to the mapper": {
    files: pairs,
    args: [
      ...settings({ "stream.map.input.ignoreKey": false, "stream.map.input.field.separator": ":" }),
      ...mapOnly("cat"),
    ],
  },
  "keyonlytext leaves out the trailing tab": {
    files: input(lines("b", "a\tx", "c")),
    args: [
      ...settings({ "stream.map.output": "keyonlytext", "stream.reduce.input": "keyonlytext" }),
      ...settings({ "stream.reduce.output": "keyonlytext" }),
      ...cat,
    ],
  },

  "the mapper's environment": {
    files: pairs,
    args: [
      ...settings({ "my.odd-name": "a ${my.other}", "my.other": "b", "mapreduce.job.name": "named" }),
      ...mapOnly(
        showing(
          ...["mapreduce_map_input_file", "map_input_file", "map_input_start", "map_input_length", "my_odd_name"],
          ...["mapreduce_job_name", "mapred_task_is_map", "mapreduce_job_reduces", "A", "B"],
        ),
      ),
      ...["-cmdenv", "A=1=2", "-cmdenv", "B=cut here"],
    ],
  },
  "the reducer's environment": {
    files: pairs,
    args: [
      ...["-mapper", "cat", "-numReduceTasks", "3"],
      ...["-reducer", showing("mapreduce_task_partition", "mapred_task_partition", "mapreduce_task_ismap")],
    ],
  },
  "counters and status": {
    files: prose,
    args: mapOnly(`awk '{
      print "reporter:counter:Lines,with " NF " words,2" > "/dev/stderr"
      print "reporter:counter:Lines,too,many,1\\nreporter:counter:Lines,bad,x\\nreporter:status:at " NR > "/dev/stderr"
    }'`),
  },
  "another reporter prefix": {
    files: pairs,
    args: [
      ...settings({ "stream.stderr.reporter.prefix": "say:" }),
      ...mapOnly("sh -c 'cat; echo say:counter:A,b,-3 >&2; echo reporter:counter:A,c,1 >&2'"),
    ],
  },
  "/dev/stdin and /dev/stdout": { files: pairs, args: mapOnly("sh -c 'cat /dev/stdin >/dev/stdout'") },
  "a failing mapper": { files: pairs, args: mapOnly("sh -c 'exit 3'"), fails: /exited with status 3/ },
  "a failing reducer": { files: pairs, args: ["-mapper", "cat", "-reducer", "false"], fails: /reducer `false`/ },
  "a failure that is allowed": {
    files: pairs,
    args: [...settings({ "stream.non.zero.exit.is.failure": false }), ...mapOnly("sh -c 'cat; exit 3'")],
  },
  "head on small input": { files: pairs, args: mapOnly("head -2") },
  "head on large input": { files: big, args: mapOnly("head -2"), fails: /broken pipe/ },
  "a missing program": {
    files: pairs,
    args: mapOnly("no-such-program"),
    fails: /not in the working folder or on PATH/,
  },

  "-files, with a link, and no run bit": {
    files: { ...prose, "keep.sh": "#!/bin/sh\ngrep -w -f wanted\n", "words.txt": "hay\nsun\n" },
    args: ["-files", "@/keep.sh,@/words.txt#wanted", ...mapOnly("keep.sh")],
  },
  "-file, named by its path": {
    files: { ...prose, "shout.sh": "#!/bin/sh\ntr a-z $1\n" },
    args: [...mapOnly("@/shout.sh A-Z"), "-file", "@/shout.sh"],
  },
  "a script with no #! line": {
    files: { ...prose, bare: "wc -w\n" },
    args: ["-files", "@/bare", ...mapOnly("./bare")],
  },
  "-archives": {
    files: { "in/a": lines("zipped/one", "x.tgz/deep/two"), "packed/one": "1\n", "packed/deep/two": "2\n" },
    prepare(_, cwd) {
      execFileSync("jar", ["cMf", "x.jar", "-C", "packed", "."], { cwd });
      execFileSync("tar", ["czf", "x.tgz", "-C", "packed", "."], { cwd });
    },
    args: ["-archives", "@/x.jar#zipped,@/x.tgz", ...mapOnly("xargs cat")],
  },
  "-cacheFile": {
    files: { ...pairs, table: "cached\n" },
    args: [...mapOnly("cat - lookup"), "-cacheFile", "@/table#lookup"],
  },
  "Python with a shipped module": {
    files: {
      ...prose,
      "words.py":
        "import sys\nsys.path.append('.')\nimport shape\nfor line in sys.stdin: print(shape.of(line), 1, sep='\\t')\n",
      "shape.py": "def of(line): return len(line.split())\n",
    },
    args: ["-files", "@/words.py,@/shape.py", "-mapper", "python3 -B words.py", "-reducer", SUM_REDUCER],
  },

  "aggregate: word count": {
    files: { ...prose, "in/more": "the end\n" },
    args: [
      ...["-mapper", `awk '{ for (i = 1; i <= NF; i++) print "LongValueSum:" $i "\\t1" }'`],
      ...["-reducer", "aggregate", "-numReduceTasks", "3"],
    ],
  },
  "aggregate: every type": {
    files: Object.fromEntries(
      [101, 53].map((count) => [
        `in/${count}`,
        numbered(count, (index) =>
          [
            ...["LongValueSum", "LongValueMax", "longvaluemin", "StringValueMax", "StringValueMin", "UniqValueCount"],
            "ValueHistogram",
          ]
            .map((type) => `${type}:id:${index % 3}\t${(scatter(index, count) % 17) - 5}`)
            .concat(`DoubleValueSum:id${index % 2}\t${index / 8}`)
            .join("\n"),
        ),
      ]),
    ),
    args: [...aggregate, "-numReduceTasks", "2"],
  },
  "aggregate: the edges of numbers": {
    files: input(
      lines(
        ...["LongValueSum:wraps\t9223372036854775807", "LongValueSum:wraps\t+2", "LongValueMax:\t9007199254740993"],
        ...Array(20).fill("LongValueSum:inexact\t999999999999999"),
        ...[
          "DoubleValueSum:large\t1e7",
          "DoubleValueSum:small\t 0.0001f",
          "DoubleValueSum:zero\t-0",
          "DoubleValueSum:plain\t-.1",
          "DoubleValueSum:plain\t12.",
          "LongValueMin:zero\t-0",
        ],
        ...[
          "ValueHistogram:weighted\tx\t5",
          "ValueHistogram:weighted\ty",
          "StringValueMax:s\t\uffee",
          "StringValueMax:s\t🌾",
        ],
      ),
    ),
    args: aggregate,
  },
  "aggregate: no type": { files: input("word\t1\n"), args: aggregate, fails: /Write TYPE:id/ },
  "aggregate: no number": { files: input("LongValueSum:a\t1.5\n"), args: aggregate, fails: /"1.5" is not a whole/ },

  "a library mapper before a command": {
    files: pairs,
    args: ["-inputformat", "KeyValueTextInputFormat", "-mapper", `${MAPRED}.lib.InverseMapper`, "-reducer", "cat"],
  },
  "a library mapper whose types do not fit": {
    files: pairs,
    args: ["-mapper", `${MAPRED}.lib.IdentityMapper`, "-reducer", "wc"],
    fails: /Type mismatch in key from map: expected \S+Text, received \S+LongWritable/,
  },
  "counted tokens through a command": {
    files: prose,
    args: [
      ...settings({ "mapred.mapoutput.value.class": "org.apache.hadoop.io.LongWritable" }),
      ...["-mapper", `${MAPRED}.lib.TokenCountMapper`, "-combiner", `${MAPRED}.lib.LongSumReducer`],
      ...["-reducer", "sort -k2,2nr -k1,1", "-cmdenv", "LC_ALL=C"],
    ],
  },
  "a command before a library reducer": {
    files: pairs,
    args: ["-mapper", "tr a-y b-z", "-reducer", `${MAPRED}.lib.IdentityReducer`, "-numReduceTasks", "2"],
  },
  "typed bytes, under Hadoop's own classes": {
    files: pairs,
    args: [...mapOnly("cat"), "-io", "typedbytes"],
  },
  "XML records, under Hadoop's own classes": {
    files: input("<all><page>one</page> between <page>two</page></all>"),
    args: [
      ...mapOnly("cat"),
      "-inputreader",
      "org.apache.hadoop.streaming.StreamXmlRecordReader,begin=<page>,end=</page>",
    ],
  },
  "field selection": {
    files: input(numbered(20, (index) => `${index}.b${index}.c.d${index % 3}.e..`)),
    args: [
      ...settings({
        "mapreduce.fieldsel.data.field.separator": "\\.",
        "mapreduce.fieldsel.map.output.key.value.fields.spec": "3,0-1:2,9,4-",
        "mapreduce.fieldsel.reduce.output.key.value.fields.spec": "0-1:2-",
        "mapreduce.map.output.key.class": "org.apache.hadoop.io.Text",
      }),
      ...["-mapper", `${MAPRED}.lib.FieldSelectionMapReduce`, "-reducer", `${MAPRED}.lib.FieldSelectionMapReduce`],
    ],
  },
};
