package windrow.task;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.mapred.JobClient;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.util.ReflectionUtils;
import org.apache.oozie.action.hadoop.OozieActionConfigurator;
import windrow.Driver;

/** Submits a job that is given by its properties, as Oozie's launcher does for a map-reduce action. */
final class Launcher {
  private static final String UBER_JAR = "oozie.mapreduce.uber.jar";

  private Launcher() {}

  static void submit(Order order, JobConf conf) throws Exception {
    String uberJar = conf.getTrimmed(UBER_JAR, "");
    // The action has put it in the working folder.
    if (!uberJar.isEmpty()) conf.setJar(Path.of(uberJar).getFileName().toAbsolutePath().toString());
    String customMain = conf.getTrimmed("oozie.launcher.action.main.class");
    if (customMain != null) {
      runCustomMain(customMain, order, conf.getJar());
      return;
    }
    Class<? extends OozieActionConfigurator> configurator =
        conf.getClass("oozie.action.config.class", null, OozieActionConfigurator.class);
    if (configurator != null) ReflectionUtils.newInstance(configurator, null).configure(conf);
    try (JobClient client = new JobClient(conf)) {
      client.submitJob(conf);
    }
  }

  /** The class extends Oozie's MapReduceMain, which finds its configuration through system properties. */
  private static void runCustomMain(String className, Order order, String jar) throws Exception {
    Configuration action = new Configuration(false);
    order.properties().forEach(action::set);
    if (jar != null) action.set(UBER_JAR, jar);
    Path file = Path.of(order.folder(), "action.xml");
    try (OutputStream xml = Files.newOutputStream(file)) {
      action.writeXml(xml);
    }
    System.setProperty("oozie.action.conf.xml", file.toString());
    System.setProperty("oozie.action.newId", Path.of(order.folder(), "newId").toString());
    System.setProperty("oozie.job.launch.time", String.valueOf(System.currentTimeMillis()));
    Driver.runMain(className);
  }
}
