package windrow;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.mapreduce.util.ConfigUtil;
import windrow.fs.OpenFiles;

/** The JVM of a driver: runs the main class that the first argument names, and tells the host what it throws. */
public final class Driver {
  private Driver() {}

  public static void main(String[] arguments) {
    Host.dieWithHost();
    OpenFiles.closeAtExit();
    try {
      addDefaults(System.getProperty("windrow.defaults"));
      runMain(arguments[0], Arrays.copyOfRange(arguments, 1, arguments.length));
    } catch (Throwable thrown) {
      Host.report(thrown);
      System.exit(1);
    }
    // Oozie's launcher does not wait for the threads that main leaves behind; `hadoop jar` does.
    if (Boolean.getBoolean("windrow.exit.after.main")) System.exit(0);
  }

  /** @param resource a configuration file on the class path, or null */
  private static void addDefaults(String resource) {
    if (resource == null) return;
    // Hadoop's own defaults would otherwise be added later, and win.
    ConfigUtil.loadResources();
    HdfsConfiguration.init();
    Configuration.addDefaultResource(resource);
  }

  public static void runMain(String className, String... arguments) throws ReflectiveOperationException {
    Class<?> type = Class.forName(className, true, Thread.currentThread().getContextClassLoader());
    Method main = type.getMethod("main", String[].class);
    if (!Modifier.isStatic(main.getModifiers())) throw new NoSuchMethodException(className + ".main is not static");
    main.setAccessible(true);
    main.invoke(null, (Object) arguments);
  }
}
