package windrow.hive;

import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.EncryptionZone;

/** Answers the metastore in the place of HdfsAdmin, which refuses any file system but a real HDFS. */
public final class Encryption {
  public Encryption(URI fileSystem, Configuration conf) {}

  /** The root has no encryption zones. */
  public EncryptionZone getEncryptionZoneForPath(Path path) {
    return null;
  }
}
