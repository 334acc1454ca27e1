package windrow.fs;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ShutdownHookManager;

/** The files being written. HDFS closes those that a program forgets, so programs rely on it. */
public final class OpenFiles {
  private static final Set<OutputStream> OPEN = ConcurrentHashMap.newKeySet();

  private OpenFiles() {}

  static FSDataOutputStream track(OutputStream file, FileSystem.Statistics statistics, long position) {
    OPEN.add(file);
    return new FSDataOutputStream(file, statistics, position) {
      @Override
      public void close() throws IOException {
        if (OPEN.remove(file)) file.close();
      }
    };
  }

  public static void closeAll() {
    for (OutputStream file : OPEN) {
      try {
        if (OPEN.remove(file)) file.close();
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    }
  }

  public static void closeAtExit() {
    ShutdownHookManager.get().addShutdownHook(OpenFiles::closeAll, FileSystem.SHUTDOWN_HOOK_PRIORITY);
  }
}
