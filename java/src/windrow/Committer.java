package windrow;

import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.JobContextImpl;
import org.apache.hadoop.mapreduce.JobID;
import org.apache.hadoop.mapreduce.JobStatus;
import org.apache.hadoop.mapreduce.OutputCommitter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.TaskID;
import org.apache.hadoop.mapreduce.TaskType;
import org.apache.hadoop.mapreduce.lib.output.FileOutputCommitter;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.hadoop.util.ReflectionUtils;
import windrow.fs.StoreFileSystem;

/**
 * A job's OutputCommitter. windrow's commit takes the place of Hadoop's FileOutputCommitter. Any other committer is
 * the job's own: only it knows what its output is, so it is called as Hadoop would call it.
 */
public final class Committer {
  private final JobContextImpl job;
  private final OutputCommitter committer;
  /** Where Hadoop's FileOutputCommitter would write; null if it has nowhere, or is not the committer. */
  private final Path output;
  private final boolean isJobsOwn;

  public Committer(JobConf conf, JobID id) throws IOException, InterruptedException {
    job = new JobContextImpl(conf, id);
    boolean isNewApi = conf.getNumReduceTasks() == 0 ? conf.getUseNewMapper() : conf.getUseNewReducer();
    committer = isNewApi ? committerOfFormat(conf, id) : conf.getOutputCommitter();
    boolean isHadoops = true;
    if (committer.getClass() == FileOutputCommitter.class) output = ((FileOutputCommitter) committer).getOutputPath();
    else if (committer.getClass() == org.apache.hadoop.mapred.FileOutputCommitter.class) output = outputPathOf(conf);
    else {
      output = null;
      isHadoops = false;
    }
    isJobsOwn = !isHadoops || (output != null && !(output.getFileSystem(conf) instanceof StoreFileSystem));
  }

  public boolean isJobsOwn() {
    return isJobsOwn;
  }

  /** The folder that windrow commits, or null. */
  public String folder() {
    return isJobsOwn || output == null ? null : output.toString();
  }

  public void setUpJob() throws IOException {
    committer.setupJob(job);
  }

  public void commitJob() throws IOException {
    committer.commitJob(job);
  }

  public void abortJob(JobStatus.State state) throws IOException {
    committer.abortJob(job, state);
  }

  private static Path outputPathOf(JobConf conf) throws IOException {
    Path path = FileOutputFormat.getOutputPath(conf);
    if (path == null) return null;
    FileSystem files = path.getFileSystem(conf);
    return files.makeQualified(path);
  }

  private static OutputCommitter committerOfFormat(JobConf conf, JobID id) throws IOException, InterruptedException {
    TaskAttemptContext task = new TaskAttemptContextImpl(conf, new TaskAttemptID(new TaskID(id, TaskType.MAP, 0), 0));
    try {
      return ReflectionUtils.newInstance(task.getOutputFormatClass(), conf).getOutputCommitter(task);
    } catch (ClassNotFoundException missing) {
      throw new IOException(missing);
    }
  }
}
