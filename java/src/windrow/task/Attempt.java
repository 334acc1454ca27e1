package windrow.task;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.AMFeedback;
import org.apache.hadoop.mapred.Counters;
import org.apache.hadoop.mapred.IndexRecord;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.JobID;
import org.apache.hadoop.mapred.MapOutputFile;
import org.apache.hadoop.mapred.MapTask;
import org.apache.hadoop.mapred.ReduceTask;
import org.apache.hadoop.mapred.SpillRecord;
import org.apache.hadoop.mapred.Task;
import org.apache.hadoop.mapred.TaskAttemptID;
import org.apache.hadoop.mapred.TaskID;
import org.apache.hadoop.mapred.TaskStatus;
import org.apache.hadoop.mapred.TaskUmbilicalProtocol;
import org.apache.hadoop.mapreduce.JobSubmissionFiles;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.TaskType;
import org.apache.hadoop.mapreduce.split.JobSplit.TaskSplitIndex;
import windrow.Host;
import windrow.Partial;

/** Runs Hadoop's own MapTask or ReduceTask, and is the application master that it reports to. */
public final class Attempt {
  /** A segment with no record holds only the two bytes that mark its end. */
  private static final int EMPTY_SEGMENT_BYTES = 2;
  private static final String COLLECTOR = MRJobConfig.MAP_OUTPUT_COLLECTOR_CLASS_ATTR;
  private static final String GROUPING_FROM = "windrow.java.grouping.minsize";
  private static final long GROUPING_FROM_BYTES = 4 << 20;

  private final Order order;
  private final JobConf conf;
  private volatile Counters counters;

  Attempt(Order order, JobConf conf) {
    this.order = order;
    this.conf = conf;
  }

  Outcome run() throws IOException, ClassNotFoundException, InterruptedException {
    Task task = createTask();
    if (task.isMapTask() && gainsByGrouping()) conf.set(COLLECTOR, GroupingCollector.class.getName());
    task.localizeConfiguration(conf);
    task.setConf(conf);
    task.run(conf, Partial.of(TaskUmbilicalProtocol.class, this));
    if (!task.isMapTask() || conf.getNumReduceTasks() == 0) return new Outcome(countsByGroup(), null, List.of());
    MapOutputFile files = task.getMapOutputFile();
    List<Segment> segments = isGrouping() ? ((Mapper) task).segments : segmentsOf(files);
    return new Outcome(countsByGroup(), files.getOutputFile().toUri().getPath(), segments);
  }

  private Task createTask() {
    boolean isMap = order.kind() == Order.Kind.map;
    JobID jobId = JobID.forName(conf.get(MRJobConfig.ID));
    TaskID taskId = new TaskID(jobId, isMap ? TaskType.MAP : TaskType.REDUCE, order.index());
    TaskAttemptID id = new TaskAttemptID(taskId, order.attempt());
    Path staged = new Path(conf.get(MRJobConfig.MAPREDUCE_JOB_DIR));
    String jobFile = JobSubmissionFiles.getJobConfPath(staged).toString();
    if (isMap) {
      String splits = JobSubmissionFiles.getJobSplitFile(staged).toString();
      return new Mapper(jobFile, id, new TaskSplitIndex(splits, order.split().offset()));
    }
    return new Reducer(jobFile, id, order, conf.getNumMapTasks());
  }

  /** A small split stays with Hadoop's buffer, so that even the order of equal keys is the one that Hadoop gives. */
  private boolean gainsByGrouping() {
    boolean hasCombiner = conf.getCombinerClass() != null || conf.get(MRJobConfig.COMBINE_CLASS_ATTR) != null;
    boolean isHadoopsCollector = MapTask.MapOutputBuffer.class.getName().equals(conf.getTrimmed(COLLECTOR));
    boolean isLarge = order.split().size() >= conf.getLong(GROUPING_FROM, GROUPING_FROM_BYTES);
    return hasCombiner && isHadoopsCollector && isLarge;
  }

  private boolean isGrouping() {
    return GroupingCollector.class.getName().equals(conf.getTrimmed(COLLECTOR));
  }

  /** Carries the segments back from {@link GroupingCollector}, which Hadoop makes by reflection. */
  static final class Mapper extends MapTask {
    final List<Segment> segments = new ArrayList<>();

    Mapper(String jobFile, TaskAttemptID id, TaskSplitIndex split) {
      super(jobFile, id, id.getTaskID().getId(), split, 1);
    }
  }

  /** Carries the order to {@link SegmentMerge}, which Hadoop makes by reflection. */
  static final class Reducer extends ReduceTask {
    final Order order;

    Reducer(String jobFile, TaskAttemptID id, Order order, int maps) {
      super(jobFile, id, order.index(), maps, 1);
      this.order = order;
    }
  }

  private List<Segment> segmentsOf(MapOutputFile files) throws IOException {
    SpillRecord index = new SpillRecord(files.getOutputIndexFile(), conf);
    List<Segment> segments = new ArrayList<>();
    for (int partition = 0; partition < index.size(); partition++) {
      IndexRecord segment = index.getIndex(partition);
      if (segment.rawLength <= EMPTY_SEGMENT_BYTES) continue;
      segments.add(new Segment(partition, segment.startOffset, segment.startOffset + segment.partLength));
    }
    return segments;
  }

  private Map<String, Map<String, Long>> countsByGroup() {
    Map<String, Map<String, Long>> groups = new LinkedHashMap<>();
    for (Counters.Group group : counters) {
      for (Counters.Counter counter : group) {
        Map<String, Long> counts = groups.computeIfAbsent(group.getName(), name -> new LinkedHashMap<>());
        counts.put(counter.getName(), counter.getValue());
      }
    }
    return groups;
  }

  // What follows is the part of TaskUmbilicalProtocol that a task uses.

  /** @param status null when the task has made no progress since its last report */
  public AMFeedback statusUpdate(TaskAttemptID id, TaskStatus status) throws IOException {
    if (status != null) {
      counters = status.getCounters();
      Host.call("beat", Map.of());
    }
    AMFeedback feedback = new AMFeedback();
    feedback.setTaskFound(true);
    return feedback;
  }

  public void commitPending(TaskAttemptID id, TaskStatus status) {}

  /** Every attempt may: windrow picks the winner afterwards. */
  public boolean canCommit(TaskAttemptID id) {
    return true;
  }

  public void done(TaskAttemptID id) {}

  /** The thread that sorts and combines has failed. The task's own thread throws the cause when it next looks. */
  public void fatalError(TaskAttemptID id, String trace, boolean isLasting) {}
}
