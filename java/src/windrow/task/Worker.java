package windrow.task;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.JobID;
import org.apache.hadoop.mapreduce.MRConfig;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.util.ApplicationClassLoader;
import org.apache.hadoop.util.RunJar;
import windrow.Committer;
import windrow.Host;
import windrow.fs.OpenFiles;

/**
 * The JVM of tasks: runs them one after another, until one fails. Hadoop's classes stay warm, but the job's are loaded
 * anew each time, because a task on a cluster starts with fresh static fields.
 */
public final class Worker {
  /** What the bridge shares with a job that asks for its own classes first. */
  private static final List<String> SHARED_CLASSES =
      List.of(("windrow.," + ApplicationClassLoader.SYSTEM_CLASSES_DEFAULT).split("\\s*,\\s*"));

  private Worker() {}

  public static void main(String[] arguments) {
    Host.dieWithHost();
    // Hadoop's defaults are read while the host is still getting the first task ready.
    new JobConf().size();
    try {
      while (true) run(Host.call("next", Map.of(), Order.class));
    } catch (Throwable thrown) {
      Host.report(thrown);
    } finally {
      Host.halt();
    }
  }

  private static void run(Order order) throws Exception {
    Properties systemProperties = (Properties) System.getProperties().clone();
    JobConf conf = new JobConf();
    order.properties().forEach(conf::set);
    Outcome outcome = Outcome.NONE;
    try (URLClassLoader loader = loaderFor(order, conf)) {
      Thread.currentThread().setContextClassLoader(loader);
      conf.setClassLoader(loader);
      if (order.kind() == Order.Kind.submit) Launcher.submit(order, conf);
      else {
        conf.set(MRConfig.LOCAL_DIR, order.folder());
        FileSystem.get(conf).setWorkingDirectory(conf.getWorkingDirectory());
        if (order.kind() == Order.Kind.commit) new Committer(conf, JobID.forName(conf.get(MRJobConfig.ID))).commitJob();
        else outcome = new Attempt(order, conf).run();
      }
      OpenFiles.closeAll();
      FileSystem.closeAll();
    }
    FileSystem.clearStatistics();
    System.setProperties(systemProperties);
    System.out.flush();
    Host.call("finish", Map.of("outcome", outcome));
  }

  private static URLClassLoader loaderFor(Order order, JobConf conf) throws IOException {
    List<File> files = new ArrayList<>();
    if (order.jobJar() != null) files.addAll(jobJarOf(order, conf));
    order.classpath().forEach(entry -> files.add(new File(entry)));
    URL[] urls = new URL[files.size()];
    for (int i = 0; i < urls.length; i++) urls[i] = files.get(i).toURI().toURL();
    ClassLoader hadoop = Worker.class.getClassLoader();
    boolean isJobFirst = conf.getBoolean(MRJobConfig.MAPREDUCE_JOB_USER_CLASSPATH_FIRST, false)
        || conf.getBoolean(MRJobConfig.MAPREDUCE_JOB_CLASSLOADER, false);
    return isJobFirst ? new ApplicationClassLoader(urls, hadoop, SHARED_CLASSES) : new URLClassLoader(urls, hadoop);
  }

  /** A job's jar may hold more classes in classes/, and more jars in lib/. */
  private static List<File> jobJarOf(Order order, JobConf conf) throws IOException {
    File jar = new File(order.jobJar());
    File folder = new File(order.folder(), "job.jar");
    RunJar.unJar(jar, folder, conf.getJarUnpackPattern());
    List<File> files = new ArrayList<>(List.of(jar, new File(folder, "classes")));
    File[] libraries = new File(folder, "lib").listFiles();
    if (libraries != null) Arrays.stream(libraries).sorted().forEach(files::add);
    return files;
  }
}
