package windrow.sql;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import java.util.Properties;
import java.util.StringJoiner;
import windrow.Failure;
import windrow.Host;

/** The driver that runs scripts on a HiveServer2 over JDBC, as Beeline does. */
public final class Remote implements Interpreter {
  private final Connection connection;
  private final Map<String, String> variables;

  public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
    Request request = Request.read();
    try {
      Scripts.runAndExit(request, new Remote(request));
    } catch (SQLException | IllegalArgumentException error) {
      Host.call("fail", Map.of("failure", new Failure(error.getMessage(), false)));
      System.exit(2);
    }
  }

  private Remote(Request request) throws IOException, SQLException, ReflectiveOperationException {
    Request.Server server = request.server();
    variables = request.variables();
    Properties login = new Properties();
    login.put("user", server.user());
    login.put("password", passwordOf(server));
    variables.forEach((name, value) -> login.put("hivevar:" + name, value));
    server.properties().forEach((name, value) -> login.put("hiveconf:" + name, value));
    Driver driver = (Driver) Class.forName("org.apache.hive.jdbc.HiveDriver").getConstructor().newInstance();
    connection = driver.connect(server.url(), login);
  }

  private static String passwordOf(Request.Server server) throws IOException {
    if (server.passwordFile() == null) return server.password();
    Path file = Path.of(server.passwordFile());
    if (!Files.isRegularFile(file)) throw new IllegalArgumentException("There is no password file " + file + ".");
    return Files.readString(file).lines().findFirst().orElse("");
  }

  @Override
  public void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      if (statement.execute(text)) print(statement.getResultSet());
    }
  }

  private static void print(ResultSet rows) throws SQLException {
    int columns = rows.getMetaData().getColumnCount();
    while (rows.next()) {
      StringJoiner line = new StringJoiner("\t");
      for (int i = 1; i <= columns; i++) line.add(rows.getObject(i) == null ? "NULL" : rows.getString(i));
      System.out.println(line);
    }
  }

  @Override
  public String substitute(String text) {
    for (Map.Entry<String, String> variable : variables.entrySet()) {
      text = text.replace("${" + variable.getKey() + "}", variable.getValue());
      text = text.replace("${hivevar:" + variable.getKey() + "}", variable.getValue());
    }
    return text;
  }

  @Override
  public void close() throws IOException {
    try {
      connection.close();
    } catch (SQLException error) {
      throw new IOException(error);
    }
  }
}
