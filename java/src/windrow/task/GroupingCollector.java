package windrow.task;

import java.io.IOException;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.io.compress.CompressionCodec;
import org.apache.hadoop.io.compress.DefaultCodec;
import org.apache.hadoop.io.serializer.SerializationFactory;
import org.apache.hadoop.io.serializer.Serializer;
import org.apache.hadoop.mapred.Counters.Counter;
import org.apache.hadoop.mapred.IFile;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.MapOutputCollector;
import org.apache.hadoop.mapred.Task;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.TaskCounter;
import org.apache.hadoop.util.ReflectionUtils;

/**
 * Takes the place of Hadoop's sort buffer in a job with a combiner. Such a job has few distinct keys, and sorting
 * all its records is most of its work. The combiner sees what it would on Hadoop: every record once, in key order.
 * Each spill is a set of segments of its own, which the reducers merge with the rest.
 */
public final class GroupingCollector<K, V> implements MapOutputCollector<K, V> {
  private static final int RECORDS_A_REPORT = 1 << 10;

  private final Groups groups = new Groups();
  private JobConf conf;
  private Attempt.Mapper task;
  private Task.TaskReporter reporter;
  private Class<K> keyClass;
  private Class<V> valueClass;
  private Serializer<K> keys;
  private Serializer<V> values;
  private Task.CombinerRunner<K, V> combiner;
  private CompressionCodec codec;
  private FSDataOutputStream file;
  private int partitions;
  private long capacity;
  private Counter records;
  private Counter bytes;

  @Override
  @SuppressWarnings("unchecked")
  public void init(Context context) throws IOException, ClassNotFoundException {
    conf = context.getJobConf();
    task = (Attempt.Mapper) context.getMapTask();
    reporter = context.getReporter();
    partitions = conf.getNumReduceTasks();
    // Half, since an array that grows is there twice for a moment.
    capacity = ((long) conf.getInt(MRJobConfig.IO_SORT_MB, MRJobConfig.DEFAULT_IO_SORT_MB) << 20) / 2;
    records = reporter.getCounter(TaskCounter.MAP_OUTPUT_RECORDS);
    bytes = reporter.getCounter(TaskCounter.MAP_OUTPUT_BYTES);

    keyClass = (Class<K>) conf.getMapOutputKeyClass();
    valueClass = (Class<V>) conf.getMapOutputValueClass();
    SerializationFactory serializations = new SerializationFactory(conf);
    keys = serializations.getSerializer(keyClass);
    values = serializations.getSerializer(valueClass);
    keys.open(groups.input);
    values.open(groups.input);

    Counter combined = reporter.getCounter(TaskCounter.COMBINE_INPUT_RECORDS);
    combiner = Task.CombinerRunner.create(conf, task.getTaskID(), combined, reporter, null);
    if (combiner == null) throw new IOException(getClass().getName() + " is only for a job with a combiner.");
    if (conf.getCompressMapOutput()) {
      codec = ReflectionUtils.newInstance(conf.getMapOutputCompressorClass(DefaultCodec.class), conf);
    }
    file = FileSystem.getLocal(conf).getRaw().create(task.getMapOutputFile().getOutputFileForWrite(0));
  }

  @Override
  public synchronized void collect(K key, V value, int partition) throws IOException, InterruptedException {
    checkType("key", keyClass, key);
    checkType("value", valueClass, value);
    if (partition < 0 || partition >= partitions) {
      throw new IOException("Illegal partition for " + key + " (" + partition + ")");
    }
    keys.serialize(key);
    int keyBytes = groups.pendingBytes();
    int group = groups.endKey(partition);
    values.serialize(value);
    bytes.increment(keyBytes + groups.pendingBytes());
    groups.endValue(group);
    records.increment(1);
    if (records.getValue() % RECORDS_A_REPORT == 0) reporter.progress();
    if (groups.bytesHeld() > capacity) spill();
  }

  @Override
  public synchronized void flush() throws IOException, InterruptedException {
    spill();
    reporter.getCounter(TaskCounter.MAP_OUTPUT_MATERIALIZED_BYTES).setValue(file.getPos());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void spill() throws IOException, InterruptedException {
    Counter spilled = reporter.getCounter(TaskCounter.SPILLED_RECORDS);
    Counter combined = reporter.getCounter(TaskCounter.COMBINE_OUTPUT_RECORDS);
    var output = new Task.CombineOutputCollector<K, V>(combined, reporter, conf);
    Groups.Cursor sorted = groups.sort(conf.getOutputKeyComparator(), reporter);
    for (int partition = sorted.nextPartition(); partition >= 0; partition = sorted.nextPartition()) {
      long start = file.getPos();
      IFile.Writer<K, V> writer = new IFile.Writer<>(conf, file, keyClass, valueClass, codec, spilled);
      output.setWriter(writer);
      try {
        combiner.combine(sorted, output);
      } catch (ClassNotFoundException missing) {
        throw new IOException(missing);
      }
      writer.close();
      task.segments.add(new Segment(partition, start, file.getPos()));
    }
    groups.clear();
  }

  private static void checkType(String side, Class<?> expected, Object given) throws IOException {
    if (given.getClass() == expected) return;
    String message = "Type mismatch in %s from map: expected %s, received %s";
    throw new IOException(message.formatted(side, expected.getName(), given.getClass().getName()));
  }
}
