package windrow;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hadoop.fs.FileUtil;

/** The windrow process that started this JVM. Its side of every call is in lib/programs/java. */
public final class Host {
  /** This JVM's private folder, which holds the host's socket. Child JVMs inherit the variable. */
  static final Path FOLDER = Path.of(System.getenv("WINDROW_JVM_FOLDER"));

  private Host() {}

  public static <Reply> Reply call(String name, Map<String, ?> arguments, Class<Reply> reply) throws IOException {
    try (Call call = new Call(name, arguments)) {
      return call.receive(reply);
    }
  }

  public static void call(String name, Map<String, ?> arguments) throws IOException {
    call(name, arguments, Object.class);
  }

  /** Ends this JVM and its children as soon as the host is gone, however it went. */
  public static void dieWithHost() {
    Thread watcher = new Thread(Host::awaitHostsEnd, "windrow lifeline");
    watcher.setDaemon(true);
    watcher.start();
  }

  private static void awaitHostsEnd() {
    try {
      call("lifeline", Map.of());
    } catch (IOException hostIsGone) {
      halt();
    }
  }

  /** Tells the host of a failure, unless the failure is that the host is gone. */
  public static void report(Throwable thrown) {
    try {
      call("fail", Map.of("failure", Failure.of(thrown)));
    } catch (IOException hostIsGone) {
      halt();
    }
  }

  /** Ends this JVM at once, and leaves no child process and no file. */
  public static synchronized void halt() {
    try {
      ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
      FileUtil.fullyDelete(FOLDER.toFile());
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }
}
