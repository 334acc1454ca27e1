import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.conf.Configured;
import org.apache.hadoop.mapred.JobClient;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.RunningJob;
import org.apache.hadoop.streaming.StreamJob;
import org.apache.hadoop.util.ReflectionUtils;
import org.apache.hadoop.util.Tool;
import org.apache.hadoop.util.ToolRunner;
import org.apache.log4j.Logger;
import org.apache.log4j.SimpleLayout;
import org.apache.log4j.WriterAppender;

/** Runs Hadoop's tools one after another in one JVM. A request is a line of JSON, [tool, ...arguments]; so is its reply. */
public class Driver {
  private static RunningJob job;

  public static void main(String[] unused) throws Exception {
    var json = new ObjectMapper();
    var replies = System.out;
    var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = requests.readLine()) != null; ) {
      var request = json.readValue(line, String[].class);
      replies.println(json.writeValueAsString(run(request[0], Arrays.copyOfRange(request, 1, request.length))));
    }
    System.exit(0);
  }

  private static Map<String, Object> run(String tool, String[] args) throws Exception {
    var stdout = new ByteArrayOutputStream();
    var log = new ByteArrayOutputStream();
    System.setOut(new PrintStream(stdout));
    System.setErr(new PrintStream(log));
    Logger.getRootLogger().removeAllAppenders();
    Logger.getRootLogger().addAppender(new WriterAppender(new SimpleLayout(), log));

    job = null;
    var conf = new Configuration();
    conf.setInt("mapreduce.task.io.sort.mb", 8); // Zeroing the usual 100 MB is most of a small task's time.
    conf.setBoolean("fs.file.impl.disable.cache", true); // A cached file system keeps the first block size.
    int status = 1;
    try {
      status = ToolRunner.run(conf, toolNamed(tool, conf), args);
    } catch (Exception error) {
      error.printStackTrace();
    }
    return Map.of("status", status, "stdout", stdout.toByteArray(), "log", log.toString(UTF_8), "counters", counters());
  }

  private static Tool toolNamed(String name, Configuration conf) throws ClassNotFoundException {
    return switch (name) {
      case "streaming" -> new Streaming();
      case "job" -> new JobOfProperties();
      default -> (Tool) ReflectionUtils.newInstance(conf.getClassByName(name), conf);
    };
  }

  private static Map<String, Map<String, Long>> counters() throws Exception {
    var groups = new TreeMap<String, Map<String, Long>>();
    if (job == null || !job.isSuccessful()) return groups;
    for (var group : job.getCounters()) {
      var counts = groups.computeIfAbsent(group.getName(), name -> new TreeMap<>());
      for (var counter : group) counts.put(counter.getName(), counter.getValue());
    }
    return groups;
  }

  private static class Streaming extends StreamJob {
    @Override
    public int run(String[] args) throws Exception {
      int status = super.run(args);
      job = running_;
      return status;
    }
  }

  /** Submits its properties as they are, as Oozie's map-reduce action does. */
  private static class JobOfProperties extends Configured implements Tool {
    @Override
    public int run(String[] args) throws Exception {
      job = JobClient.runJob(new JobConf(getConf()));
      return 0;
    }
  }
}
