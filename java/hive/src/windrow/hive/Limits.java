package windrow.hive;

import java.sql.SQLException;
import org.apache.hadoop.hive.conf.HiveConf;
import org.apache.hadoop.hive.conf.HiveConf.ConfVars;

/** The settings that Hive cannot follow on windrow. A script can change them before any statement. */
final class Limits {
  private Limits() {}

  /** Hive copies the settings as it starts a session or a statement, so this comes before either. */
  static void adjust(HiveConf conf) {
    String engine = conf.getVar(ConfVars.HIVE_EXECUTION_ENGINE);
    if (!engine.equals("mr")) {
      System.err.println("windrow: hive.execution.engine is " + engine + ". The script runs as MapReduce jobs here.");
      conf.setVar(ConfVars.HIVE_EXECUTION_ENGINE, "mr");
    }
    // Each would start Hadoop's own command line, or a job that bypasses windrow.
    conf.setBoolVar(ConfVars.LOCAL_MODE_AUTO, false);
    conf.setBoolVar(ConfVars.SUBMIT_VIA_CHILD, false);
    conf.setBoolVar(ConfVars.SUBMIT_LOCAL_TASK_VIA_CHILD, false);
  }

  static void check(HiveConf conf) throws SQLException {
    boolean isEmbedded = conf.get("windrow.hive.metastore.dir") != null;
    boolean wantsLocks = conf.getBoolVar(ConfVars.HIVE_SUPPORT_CONCURRENCY);
    if (isEmbedded && (wantsLocks || conf.getVar(ConfVars.HIVE_TXN_MANAGER).endsWith(".DbTxnManager"))) {
      throw new SQLException(
          "The embedded metastore has no locks or transactions. Leave hive.support.concurrency and hive.txn.manager "
              + "unset, or name a metastore of your own with hive.metastore.uris.", null, 1);
    }
  }
}
