package windrow.client;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.Cluster.JobTrackerStatus;
import org.apache.hadoop.mapreduce.ClusterMetrics;
import org.apache.hadoop.mapreduce.Counters;
import org.apache.hadoop.mapreduce.JobID;
import org.apache.hadoop.mapreduce.JobStatus;
import org.apache.hadoop.mapreduce.QueueInfo;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.TaskCompletionEvent;
import org.apache.hadoop.mapreduce.TaskReport;
import org.apache.hadoop.mapreduce.TaskTrackerInfo;
import org.apache.hadoop.mapreduce.TaskType;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.security.authorize.AccessControlList;

/** The part of Hadoop's ClientProtocol that windrow answers. A JVM sees only the jobs that it submitted. */
public final class Cluster {
  /** The host mounts a scratch folder here, which lasts as long as the jobs do. */
  private static final String STAGING = "hdfs://localhost/_mounts/staging";
  private static final String STARTED = String.valueOf(System.currentTimeMillis());
  private static final AtomicInteger JOB_NUMBER = new AtomicInteger();
  /** By the text of the id, since an id of the old API equals none of the new. */
  private static final Map<String, SubmittedJob> JOBS = new ConcurrentHashMap<>();

  private final Configuration conf;

  Cluster(Configuration conf) {
    this.conf = conf;
  }

  public JobID getNewJobID() {
    // The process id tells apart the ids of JVMs that started in the same millisecond.
    return new JobID(STARTED + ProcessHandle.current().pid() % 1000, JOB_NUMBER.incrementAndGet());
  }

  public JobStatus submitJob(JobID id, String folder, Credentials credentials)
      throws IOException, InterruptedException {
    JOBS.put(id.toString(), SubmittedJob.submit(id, new Path(folder), conf));
    return getJobStatus(id);
  }

  public JobStatus getJobStatus(JobID id) throws IOException {
    return JOBS.containsKey(id.toString()) ? JOBS.get(id.toString()).status() : null;
  }

  public Counters getJobCounters(JobID id) throws IOException {
    return JOBS.containsKey(id.toString()) ? JOBS.get(id.toString()).counters() : null;
  }

  public void killJob(JobID id) throws IOException {
    if (JOBS.containsKey(id.toString())) JOBS.get(id.toString()).kill();
  }

  public JobStatus[] getAllJobs() throws IOException {
    SubmittedJob[] jobs = JOBS.values().toArray(SubmittedJob[]::new);
    JobStatus[] statuses = new JobStatus[jobs.length];
    for (int i = 0; i < jobs.length; i++) statuses[i] = jobs[i].status();
    return statuses;
  }

  public String getStagingAreaDir() {
    return STAGING;
  }

  public String getSystemDir() {
    return STAGING;
  }

  public String getFilesystemName() {
    return conf.get("fs.defaultFS");
  }

  // What follows describes a cluster with one node, no queues and no record of single tasks.

  public ClusterMetrics getClusterMetrics() {
    int slots = Runtime.getRuntime().availableProcessors();
    return new ClusterMetrics(0, 0, 0, 0, 0, 0, slots, slots, JOBS.size(), 1, 0, 0);
  }

  public JobTrackerStatus getJobTrackerStatus() {
    return JobTrackerStatus.RUNNING;
  }

  public long getTaskTrackerExpiryInterval() {
    return 0;
  }

  public TaskTrackerInfo[] getActiveTrackers() {
    return new TaskTrackerInfo[0];
  }

  public TaskTrackerInfo[] getBlacklistedTrackers() {
    return new TaskTrackerInfo[0];
  }

  public QueueInfo[] getQueues() {
    return new QueueInfo[0];
  }

  public AccessControlList getQueueAdmins(String queue) {
    return new AccessControlList("*");
  }

  public TaskReport[] getTaskReports(JobID id, TaskType type) {
    return new TaskReport[0];
  }

  public TaskCompletionEvent[] getTaskCompletionEvents(JobID id, int from, int limit) {
    return new TaskCompletionEvent[0];
  }

  public String[] getTaskDiagnostics(TaskAttemptID attempt) {
    return new String[0];
  }
}
