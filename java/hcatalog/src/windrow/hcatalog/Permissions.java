package windrow.hcatalog;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** The part of Hive 4.0's HdfsUtils by which a new partition takes its table's owner and permissions. */
public final class Permissions {
  private Permissions() {}

  public static final class HadoopFileStatus {
    private final FileStatus status;

    public HadoopFileStatus(Configuration conf, FileSystem files, Path path) throws IOException {
      status = files.getFileStatus(path);
    }

    public FileStatus getFileStatus() {
      return status;
    }
  }

  /** The store keeps neither. */
  public static void setFullFileStatus(
      Configuration conf, HadoopFileStatus source, String group, FileSystem files, Path target, boolean isRecursive) {}
}
