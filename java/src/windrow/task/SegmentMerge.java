package windrow.task;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.Merger;
import org.apache.hadoop.mapred.RawKeyValueIterator;
import org.apache.hadoop.mapred.ShuffleConsumerPlugin;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.TaskType;

/** A reducer's shuffle. windrow has already brought the mappers' output, so only the merge is left. */
public final class SegmentMerge<K, V> implements ShuffleConsumerPlugin<K, V> {
  private Context<K, V> context;

  @Override
  public void init(Context<K, V> context) {
    this.context = context;
  }

  @Override
  @SuppressWarnings("unchecked")
  public RawKeyValueIterator run() throws IOException {
    Order order = ((Attempt.Reducer) context.getReduceTask()).order;
    JobConf conf = context.getJobConf();
    FileSystem disk = FileSystem.getLocal(conf).getRaw();
    Path file = new Path(order.folder(), "segments");
    List<Merger.Segment<K, V>> segments = new ArrayList<>();
    for (Segment segment : order.segments()) {
      long length = segment.end() - segment.start();
      segments.add(new Merger.Segment<>(conf, disk, file, segment.start(), length, context.getCodec(), true));
      context.getReduceShuffleBytes().increment(length);
    }
    context.getShuffledMapsCounter().increment(conf.getNumMapTasks());
    context.getMergedMapOutputsCounter().increment(conf.getNumMapTasks());
    context.getCopyPhase().complete();
    return Merger.merge(
        conf,
        disk,
        (Class<K>) conf.getMapOutputKeyClass(),
        (Class<V>) conf.getMapOutputValueClass(),
        context.getCodec(),
        segments,
        conf.getInt(MRJobConfig.IO_SORT_FACTOR, MRJobConfig.DEFAULT_IO_SORT_FACTOR),
        new Path("merge"),
        conf.getOutputKeyComparator(),
        context.getReporter(),
        false,
        context.getSpilledRecordsCounter(),
        null,
        context.getMergePhase(),
        TaskType.REDUCE);
  }

  @Override
  public void close() {}
}
