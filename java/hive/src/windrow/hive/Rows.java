package windrow.hive;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** What a table of the metastore's database holds. A cell is text, base 64 for bytes, or null. */
record Rows(List<String> columns, List<String[]> rows) {
  private static final Set<Integer> BYTES = Set.of(Types.BINARY, Types.VARBINARY, Types.LONGVARBINARY, Types.BLOB);

  static Rows of(Connection database, String table) throws SQLException {
    try (Statement sql = database.createStatement(); ResultSet row = sql.executeQuery("SELECT * FROM " + quoted(table))) {
      ResultSetMetaData shape = row.getMetaData();
      Rows all = new Rows(new ArrayList<>(), new ArrayList<>());
      for (int i = 1; i <= shape.getColumnCount(); i++) all.columns.add(shape.getColumnName(i));
      while (row.next()) {
        String[] cells = new String[shape.getColumnCount()];
        for (int i = 1; i <= cells.length; i++) {
          cells[i - 1] = BYTES.contains(shape.getColumnType(i)) ? encoded(row.getBytes(i)) : row.getString(i);
        }
        all.rows.add(cells);
      }
      return all;
    }
  }

  void insertInto(Connection database, String table) throws SQLException {
    if (rows.isEmpty()) return;
    String names = columns.stream().map(Rows::quoted).collect(Collectors.joining(","));
    String marks = String.join(",", Collections.nCopies(columns.size(), "?"));
    String sql = "INSERT INTO %s (%s) VALUES (%s)".formatted(quoted(table), names, marks);
    try (PreparedStatement insert = database.prepareStatement(sql)) {
      int[] types = new int[columns.size()];
      for (int i = 0; i < types.length; i++) types[i] = insert.getParameterMetaData().getParameterType(i + 1);
      for (String[] cells : rows) {
        for (int i = 0; i < types.length; i++) {
          if (cells[i] == null) insert.setNull(i + 1, types[i]);
          else if (BYTES.contains(types[i])) insert.setBytes(i + 1, Base64.getDecoder().decode(cells[i]));
          else insert.setString(i + 1, cells[i]);
        }
        insert.execute();
      }
    }
  }

  static void clear(Connection database, String table) throws SQLException {
    try (Statement sql = database.createStatement()) {
      sql.execute("DELETE FROM " + quoted(table));
    }
  }

  private static String encoded(byte[] bytes) {
    return bytes == null ? null : Base64.getEncoder().encodeToString(bytes);
  }

  private static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }
}
