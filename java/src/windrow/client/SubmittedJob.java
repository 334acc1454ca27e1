package windrow.client;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.Counter;
import org.apache.hadoop.mapreduce.Counters;
import org.apache.hadoop.mapreduce.JobID;
import org.apache.hadoop.mapreduce.JobPriority;
import org.apache.hadoop.mapreduce.JobStatus;
import org.apache.hadoop.mapreduce.JobSubmissionFiles;
import org.apache.hadoop.mapreduce.split.SplitMetaInfoReader;
import windrow.Committer;
import windrow.Host;
import windrow.task.Split;

/** A job that Hadoop's client has checked, split and staged, and that windrow runs. */
final class SubmittedJob {
  /** @param output the folder that windrow commits, or null */
  private record Submission(
      String id, Map<String, String> properties, List<Split> splits, String output, boolean hasOwnCommitter) {}

  private record Report(
      JobStatus.State state, float maps, float reduces, String message, Map<String, Map<String, Long>> counters) {}

  private static final List<String> DEFAULTS = List.of(
      "core-default.xml", "core-site.xml", "mapred-default.xml", "mapred-site.xml",
      "yarn-default.xml", "hdfs-default.xml");

  private final JobID id;
  private final JobConf conf;
  private final String jobFile;
  private final Committer committer;
  private final long startTime = System.currentTimeMillis();
  private long finishTime;
  private Report report;

  private SubmittedJob(JobID id, JobConf conf, String jobFile) throws IOException, InterruptedException {
    this.id = id;
    this.conf = conf;
    this.jobFile = jobFile;
    this.committer = new Committer(conf, id);
  }

  static SubmittedJob submit(JobID id, Path folder, Configuration client) throws IOException, InterruptedException {
    FileSystem files = folder.getFileSystem(client);
    Path jobFile = JobSubmissionFiles.getJobConfPath(folder);
    JobConf conf = new JobConf();
    conf.setClassLoader(client.getClassLoader());
    conf.addResource(files.open(jobFile), jobFile.toString());
    Map<String, String> properties = changedProperties(conf);
    List<Split> splits = Arrays.stream(SplitMetaInfoReader.readSplitMetaInfo(id, files, conf, folder))
        .map(split -> new Split(split.getStartOffset(), split.getInputDataLength()))
        .toList();

    SubmittedJob job = new SubmittedJob(id, conf, jobFile.toString());
    Committer committer = job.committer;
    if (committer.isJobsOwn()) committer.setUpJob();
    var submission = new Submission(id.toString(), properties, splits, committer.folder(), committer.isJobsOwn());
    Host.call("submit", Map.of("submission", submission));
    return job;
  }

  JobStatus status() throws IOException {
    Report now = refresh();
    float cleanup = now.state() == JobStatus.State.RUNNING ? 0 : 1;
    return new JobStatus(
        id, 1, now.maps(), now.reduces(), cleanup, now.state(), JobPriority.NORMAL,
        conf.getUser(), conf.getJobName(), jobFile, "none") {
      {
        setStartTime(startTime);
        setFinishTime(SubmittedJob.this.finishTime);
        if (now.message() != null) setFailureInfo(now.message());
      }
    };
  }

  Counters counters() throws IOException {
    Counters counters = new Counters();
    refresh().counters().forEach((group, counts) -> counts.forEach((name, count) -> {
      Counter counter = counters.findCounter(group, name);
      // Hadoop's own groups take only the names that Hadoop knows.
      if (counter != null) counter.setValue(count);
    }));
    return counters;
  }

  void kill() throws IOException {
    Host.call("kill", Map.of("id", id.toString()));
  }

  private synchronized Report refresh() throws IOException {
    if (finishTime > 0) return report;
    report = Host.call("report", Map.of("id", id.toString()), Report.class);
    if (report.state() == JobStatus.State.RUNNING) return report;
    finishTime = System.currentTimeMillis();
    if (report.state() != JobStatus.State.SUCCEEDED && committer.isJobsOwn()) committer.abortJob(report.state());
    return report;
  }

  /** What the job sets, out of the thousand properties that Hadoop has defaults for. */
  private static Map<String, String> changedProperties(JobConf conf) {
    Configuration defaults = new Configuration(false);
    DEFAULTS.forEach(defaults::addResource);
    Map<String, String> changed = new HashMap<>();
    for (Map.Entry<String, String> property : conf) {
      String name = property.getKey();
      if (!property.getValue().equals(defaults.getRaw(name))) changed.put(name, property.getValue());
    }
    return changed;
  }
}
