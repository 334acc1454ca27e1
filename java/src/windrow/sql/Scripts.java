package windrow.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import windrow.Failure;
import windrow.Host;

/** Runs scripts a statement at a time, with the commands that Hive's command line and Beeline add to the language. */
public final class Scripts {
  private static final Pattern QUIT = Pattern.compile("(?i)!?(quit|exit)|!q");
  private static final Pattern SOURCE = Pattern.compile("(?is)(?:source|!run)\\s+(.+)");
  private static final Pattern SHELL = Pattern.compile("(?s)!(?:sh\\s(?!-)|)\\s*(.+)");
  /** Some of Hive's messages hold a whole stack trace. */
  private static final Pattern FRAME = Pattern.compile("\\R\\t(at |\\.\\.\\. \\d+ more).*");
  private static final int DEEPEST_SOURCE = 50;

  /** An error, with its place in the message. */
  private static final class Stop extends Exception {
    final int code;

    Stop(String message, int code) {
      super(message);
      this.code = code;
    }
  }

  private final Request request;
  private final Interpreter hive;
  private boolean hasQuit;

  private Scripts(Request request, Interpreter hive) {
    this.request = request;
    this.hive = hive;
  }

  /** Tells the host of the error that stops the scripts. The exit status is then Hive's code, as far as it fits. */
  public static void runAndExit(Request request, Interpreter hive) throws IOException {
    int status = 0;
    try (hive) {
      Scripts scripts = new Scripts(request, hive);
      for (Request.Script script : request.scripts()) {
        scripts.run(script.name(), script.text() == null ? read(script.name()) : script.text(), 0);
      }
    } catch (Stop stop) {
      Host.call("fail", Map.of("failure", new Failure(stop.getMessage(), false)));
      status = stop.code % 256 == 0 ? 1 : stop.code;
    }
    System.exit(status);
  }

  private void run(String name, String script, int depth) throws Stop {
    for (Command command : Command.split(script.replaceFirst("^\uFEFF", ""))) {
      if (hasQuit) return;
      if (request.isVerbose()) System.err.println(command.text());
      try {
        execute(command.text(), depth);
      } catch (SQLException error) {
        String what = command.placed(FRAME.matcher(String.valueOf(error.getMessage())).replaceAll("").strip());
        String message = "%s:%d: %s (code %d)".formatted(name, command.line(), what, error.getErrorCode());
        if (!request.isForced() && !hive.ignoresErrors()) throw new Stop(message, error.getErrorCode());
        System.err.println(message);
      }
    }
  }

  private void execute(String text, int depth) throws SQLException, Stop {
    Matcher source = SOURCE.matcher(text);
    Matcher shell = SHELL.matcher(text);
    if (QUIT.matcher(text).matches()) hasQuit = true;
    else if (source.matches()) source(hive.substitute(source.group(1)), depth + 1);
    else if (shell.matches()) shell(hive.substitute(shell.group(1)));
    else hive.execute(text);
  }

  private void source(String file, int depth) throws SQLException, Stop {
    if (depth > DEEPEST_SOURCE) throw new SQLException(file + " sources itself.", null, 1);
    try {
      run(file, read(file), depth);
    } catch (IOException error) {
      throw new SQLException(error.getMessage(), null, 1);
    }
  }

  /** As in Hive, the words go to the program as they are, with no shell between. */
  private static void shell(String command) throws SQLException {
    try {
      int status = new ProcessBuilder(command.split("\\s+")).inheritIO().start().waitFor();
      if (status != 0) throw new SQLException("Command failed with exit code = " + status, null, status);
    } catch (IOException | InterruptedException error) {
      throw new SQLException(error.getMessage(), null, 1);
    }
  }

  private static String read(String file) throws IOException {
    if (!Files.isRegularFile(Path.of(file))) throw new IOException("There is no script " + file + ".");
    return new String(Files.readAllBytes(Path.of(file)), UTF_8);
  }
}
