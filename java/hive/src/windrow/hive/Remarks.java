package windrow.hive;

import java.io.UnsupportedEncodingException;
import java.util.regex.Pattern;
import org.apache.hadoop.hive.common.io.SessionStream;

/** What Hive says as it works, without the lines that would be true only on a cluster. */
final class Remarks extends SessionStream {
  private static final Pattern OF_A_CLUSTER = Pattern.compile("Kill Command = |Hadoop job information for ");
  /** It is told later, with its place in the script. */
  private static final String ERROR = "FAILED: ";

  Remarks() throws UnsupportedEncodingException {
    super(System.err, true, "UTF-8");
  }

  @Override
  public void println(String line) {
    if (line == null || !OF_A_CLUSTER.matcher(line).lookingAt() && !line.startsWith(ERROR)) super.println(line);
  }
}
