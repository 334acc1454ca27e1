package windrow.hcatalog;

import java.io.IOException;
import java.util.LinkedList;
import org.apache.hive.hcatalog.common.HCatUtil;

/** HCatalog 4 keeps a list of a job's inputs where the loader of 3.1 expects its own, which is the last. */
public final class LastInput extends HCatUtil {
  private LastInput() {}

  public static Object deserialize(String text) throws IOException {
    Object value = HCatUtil.deserialize(text);
    return value instanceof LinkedList<?> inputs ? inputs.getLast() : value;
  }
}
