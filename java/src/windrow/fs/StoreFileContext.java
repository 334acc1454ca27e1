package windrow.fs;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.DelegateToFileSystem;

/** {@link StoreFileSystem} for code that uses Hadoop's other file API, FileContext. */
public final class StoreFileContext extends DelegateToFileSystem {
  public StoreFileContext(URI uri, Configuration conf) throws IOException, URISyntaxException {
    super(uri, new StoreFileSystem(), conf, uri.getScheme(), uri.getAuthority() != null);
  }
}
