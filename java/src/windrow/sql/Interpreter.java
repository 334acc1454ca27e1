package windrow.sql;

import java.io.Closeable;
import java.sql.SQLException;

/** A session of Hive's, in this JVM or on a server. */
public interface Interpreter extends Closeable {
  /** Runs a statement, and prints its rows. */
  void execute(String statement) throws SQLException;

  /** Fills in the variables of a command that Hive itself never sees. */
  String substitute(String text);

  /** Whether the script has asked to go on after an error. */
  default boolean ignoresErrors() {
    return false;
  }
}
