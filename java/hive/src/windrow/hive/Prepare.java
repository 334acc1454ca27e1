package windrow.hive;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.jdo.JDOHelper;
import org.apache.hadoop.fs.FileUtil;
import org.datanucleus.api.jdo.JDOPersistenceManagerFactory;
import org.datanucleus.store.schema.SchemaAwareStoreManager;
import windrow.Relinker;

/** Fits Hive to the root, and makes the empty metastore from Hive's model of it. That is slow, so the jar keeps it. */
public final class Prepare {
  private static final String MODEL = "org.apache.hadoop.hive.metastore.model.";

  private Prepare() {}

  /** @param arguments the folder that becomes the jar */
  public static void main(String[] arguments) throws Exception {
    Relinker.relink(
        arguments[0],
        List.of("org.apache.hadoop.hive.metastore.utils.HdfsUtils"),
        Map.of("org/apache/hadoop/hdfs/client/HdfsAdmin", "windrow/hive/Encryption"));
    Path database = Path.of(arguments[0], "database");
    try (Connection connection = Database.open(database + ";create=true"); Statement sql = connection.createStatement()) {
      createTables(database);
      // DataNucleus would make this one only when it first needs an id.
      sql.execute("CREATE TABLE SEQUENCE_TABLE (SEQUENCE_NAME VARCHAR(255) PRIMARY KEY, NEXT_VAL BIGINT NOT NULL)");
      dropForeignKeys(sql);
    }
    try {
      Database.open(database + ";shutdown=true");
    } catch (SQLException shutDown) {
      if (!shutDown.getSQLState().equals("08006")) throw shutDown;
    }
    zip(database, Path.of(arguments[0], "windrow/hive", Database.EMPTY));
    FileUtil.fullyDelete(database.toFile());
  }

  private static void createTables(Path database) throws IOException {
    var factory = (JDOPersistenceManagerFactory) JDOHelper.getPersistenceManagerFactory(Map.of(
        "javax.jdo.PersistenceManagerFactoryClass", JDOPersistenceManagerFactory.class.getName(),
        "javax.jdo.option.ConnectionURL", "jdbc:derby:" + database,
        "javax.jdo.option.ConnectionDriverName", "org.apache.derby.jdbc.EmbeddedDriver",
        "datanucleus.connectionPoolingType", "None",
        "datanucleus.identifierFactory", "datanucleus1",
        "datanucleus.rdbms.useLegacyNativeValueStrategy", "true",
        "datanucleus.schema.autoCreateAll", "true"));
    var schema = (SchemaAwareStoreManager) factory.getNucleusContext().getStoreManager();
    schema.createSchemaForClasses(modelClasses(), new Properties());
    factory.close();
  }

  private static Set<String> modelClasses() throws IOException {
    try (InputStream model = Prepare.class.getResourceAsStream("/package.jdo")) {
      String xml = new String(model.readAllBytes(), StandardCharsets.UTF_8);
      var classes = Pattern.compile("<class\\s+name=\"(\\w+)\"").matcher(xml).results();
      return new TreeSet<>(classes.map(found -> MODEL + found.group(1)).toList());
    }
  }

  /** Tables are loaded one at a time, which foreign keys would forbid. Hive keeps the rows consistent itself. */
  private static void dropForeignKeys(Statement sql) throws SQLException {
    List<String> statements = new ArrayList<>();
    String keys = "SELECT TABLENAME, CONSTRAINTNAME FROM SYS.SYSCONSTRAINTS JOIN SYS.SYSTABLES USING (TABLEID) WHERE TYPE = 'F'";
    try (ResultSet key = sql.executeQuery(keys)) {
      while (key.next()) {
        statements.add("ALTER TABLE \"%s\" DROP FOREIGN KEY \"%s\"".formatted(key.getString(1), key.getString(2)));
      }
    }
    for (String statement : statements) sql.execute(statement);
  }

  private static void zip(Path folder, Path target) throws IOException {
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(target)); Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        zip.putNextEntry(new ZipEntry(folder.relativize(file).toString().replace(File.separatorChar, '/')));
        Files.copy(file, zip);
      }
    }
  }
}
