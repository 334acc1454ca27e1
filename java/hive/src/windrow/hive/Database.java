package windrow.hive;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import java.util.Locale;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.derby.jdbc.EmbeddedDriver;

/** The JDBC driver of this JVM's own Derby database, which starts empty. It notes which tables Hive writes. */
public final class Database implements Driver {
  static final String EMPTY = "empty-metastore.zip";
  private static final String URL = "jdbc:windrow:metastore";
  private static final Pattern WRITE =
      Pattern.compile("\\s*(?:insert\\s+into|update|delete\\s+from)\\s+(?:\"?APP\"?\\.)?\"?(\\w+)", Pattern.CASE_INSENSITIVE);
  private static final Set<String> WRITTEN = ConcurrentHashMap.newKeySet();
  private static Path folder;

  static {
    // The database is a throwaway copy. Derby reads these as its own driver's class is loaded, so that is no superclass.
    System.setProperty("derby.system.durability", "test");
    System.setProperty("derby.storage.indexStats.auto", "false");
    System.setProperty("derby.language.statementCacheSize", "1000");
    System.setProperty("derby.stream.error.method", OutputStream.class.getName() + ".nullOutputStream");
    try {
      DriverManager.registerDriver(new Database());
    } catch (SQLException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  @Override
  public boolean acceptsURL(String url) {
    return URL.equals(url);
  }

  @Override
  public Connection connect(String url, Properties login) throws SQLException {
    return acceptsURL(url) ? watched(Connection.class, unwatched()) : null;
  }

  @Override
  public DriverPropertyInfo[] getPropertyInfo(String url, Properties login) {
    return new DriverPropertyInfo[0];
  }

  @Override
  public int getMajorVersion() {
    return 1;
  }

  @Override
  public int getMinorVersion() {
    return 0;
  }

  @Override
  public boolean jdbcCompliant() {
    return false;
  }

  @Override
  public Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException();
  }

  static synchronized Connection unwatched() throws SQLException {
    try {
      if (folder == null) folder = unpackEmpty();
    } catch (IOException error) {
      throw new SQLException(error);
    }
    return open(folder.toString());
  }

  static Connection open(String name) throws SQLException {
    return new EmbeddedDriver().connect("jdbc:derby:" + name, new Properties());
  }

  /** The tables that may have changed since the last call. */
  static Set<String> takeWritten() {
    Set<String> tables = Set.copyOf(WRITTEN);
    WRITTEN.removeAll(tables);
    return tables;
  }

  private static <Type> Type watched(Class<Type> type, Type target) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
      if (arguments != null && arguments[0] instanceof String sql) {
        Matcher write = WRITE.matcher(sql);
        if (write.lookingAt()) WRITTEN.add(write.group(1).toUpperCase(Locale.ROOT));
      }
      try {
        Object result = method.invoke(target, arguments);
        return method.getName().equals("createStatement") ? watched(Statement.class, (Statement) result) : result;
      } catch (InvocationTargetException thrown) {
        throw thrown.getCause();
      }
    }));
  }

  private static Path unpackEmpty() throws IOException {
    Path target = Files.createTempDirectory("metastore");
    try (InputStream bytes = Database.class.getResourceAsStream(EMPTY); ZipInputStream zip = new ZipInputStream(bytes)) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        Path file = target.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }
    return target;
  }
}
