package windrow.hive;

import java.io.IOException;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hive.metastore.AcidEventListener;
import org.apache.hadoop.hive.metastore.IHMSHandler;
import org.apache.hadoop.hive.metastore.RetryingHMSHandler;
import org.apache.hadoop.hive.metastore.api.MetaException;

/** Hive passes every call to its embedded metastore through this class, which keeps that metastore in the root. */
public final class Metastore extends RetryingHMSHandler {
  private static final Pattern NEEDS_NO_ROWS =
      Pattern.compile("[gs]et[A-Z].*|set_ugi|flushCache|shutdown|partition_name_.*|toString|hashCode|equals");
  private static final Pattern ONLY_READS = Pattern.compile("(get|is|list|find|show|translate)[_A-Z].*|init");

  private static Replica replica;

  public Metastore(Configuration conf, IHMSHandler handler, boolean isLocal) throws MetaException {
    super(conf, handler, isLocal);
    // It tidies the tables of transactions, which this metastore does not have.
    handler.getTransactionalListeners().removeIf(AcidEventListener.class::isInstance);
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    Replica.Work work = () -> super.invoke(proxy, method, arguments);
    if (NEEDS_NO_ROWS.matcher(method.getName()).matches()) return work.run();
    try {
      Replica rows = replicaFor(origConf);
      return ONLY_READS.matcher(method.getName()).matches() ? rows.read(work) : rows.change(work);
    } catch (IOException | SQLException error) {
      throw new MetaException(error.getMessage());
    }
  }

  private static synchronized Replica replicaFor(Configuration conf) {
    if (replica == null) replica = new Replica(conf.get("windrow.hive.metastore.dir"));
    return replica;
  }
}
