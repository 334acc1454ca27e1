package windrow.hive;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import windrow.Call;
import windrow.Host;

/** Keeps this JVM's database equal to the metastore in the root. The other side is lib/jvm/file-calls.ts. */
final class Replica {
  interface Work {
    Object run() throws Throwable;
  }

  /** The tables that have changed since the version that this JVM has. */
  private record News(long version, Map<String, Rows> tables) {}

  private static final Gson GSON = new Gson();

  private final String folder;
  private long version;
  private boolean isWorking;
  /** Why the database may hold what the root does not. Nothing can be built on it after that. */
  private Exception fault;

  Replica(String folder) {
    this.folder = folder;
  }

  /** Does work that only reads, on the latest version. Hive fills an empty metastore whatever it is asked. */
  synchronized Object read(Work work) throws Throwable {
    if (isWorking) return work.run();
    check();
    load(Host.call("readMetastore", request(), News.class));
    if (version == 0) return change(work);
    try {
      return run(work);
    } finally {
      Set<String> written = Database.takeWritten();
      if (!written.isEmpty()) fault = new IOException("Hive wrote " + written + " in a call that should only read.");
      check();
    }
  }

  /** Does work on the latest version while no one else may change it, and saves the result. */
  synchronized Object change(Work work) throws Throwable {
    if (isWorking) return work.run();
    check();
    try (Call call = new Call("changeMetastore", request())) {
      load(call.receive(News.class));
      try {
        return run(work);
      } finally {
        // Even work that fails takes ids, which no one else may be given.
        save(call);
      }
    }
  }

  private Object run(Work work) throws Throwable {
    isWorking = true;
    try {
      return work.run();
    } finally {
      isWorking = false;
    }
  }

  private void load(News news) throws SQLException {
    if (news.version() == version) return;
    try (Connection database = Database.unwatched()) {
      database.setAutoCommit(false);
      try {
        for (Map.Entry<String, Rows> table : news.tables().entrySet()) {
          if (version > 0) Rows.clear(database, table.getKey());
          table.getValue().insertInto(database, table.getKey());
        }
        database.commit();
      } finally {
        database.rollback();
      }
    }
    version = news.version();
  }

  private void save(Call call) throws IOException {
    try (Connection database = Database.unwatched()) {
      Map<String, Rows> changes = new HashMap<>();
      for (String table : Database.takeWritten()) changes.put(table, Rows.of(database, table));
      byte[] json = GSON.toJson(changes).getBytes(UTF_8);
      call.sendData(json, 0, json.length);
      call.send(Map.of());
      version = call.receive(Long.class);
    } catch (IOException | SQLException error) {
      fault = error;
      check();
    }
  }

  private void check() throws IOException {
    if (fault != null) throw new IOException("The metastore could not be saved: " + fault.getMessage(), fault);
  }

  private Map<String, ?> request() {
    return Map.of("folder", folder, "since", version);
  }
}
