package windrow.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.net.URL;
import java.util.List;
import java.util.Map;

/**
 * What a Hive driver is to do. See lib/actions/hive/request.ts.
 *
 * @param server the HiveServer2 to run on, or null
 */
public record Request(
    List<Script> scripts, Map<String, String> variables, boolean isSilent, boolean isVerbose, boolean isForced,
    Server server) {
  /** @param text null if the script is in the local file {@code name} */
  public record Script(String name, String text) {}

  /** @param passwordFile a local file whose first line replaces {@code password}, or null */
  public record Server(String url, String user, String password, String passwordFile, Map<String, String> properties) {}

  /** It is in the JVM's private folder, since anyone on the machine can read a command line. */
  public static final URL FILE = Request.class.getResource("/windrow-request.json");

  public static Request read() throws IOException {
    try (Reader json = new InputStreamReader(FILE.openStream(), UTF_8)) {
      return new Gson().fromJson(json, Request.class);
    }
  }
}
