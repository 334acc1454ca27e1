package windrow.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A statement of a script, without its comments.
 *
 * @param line where it starts, from 1
 * @param column where it starts, from 0 as in Hive's messages
 */
record Command(String text, int line, int column) {
  private static final Pattern PLACE = Pattern.compile("\\b([Ll]ine) ([1-9]\\d{0,8}):(\\d{1,9})");

  /** Cuts at each semicolon that is not in quotes, in a comment or after a backslash. */
  static List<Command> split(String script) {
    List<Command> commands = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    int start = 0;
    int line = 1;
    for (int at = 0, end; at <= script.length(); at = end) {
      end = at < script.length() ? endOfToken(script, at) : at + 1;
      String token = at < script.length() ? script.substring(at, end) : ";";
      if (token.equals(";") || token.equals("\n") && isWholeLine(text)) {
        int column = start - script.lastIndexOf('\n', start - 1) - 1;
        if (!text.isEmpty()) commands.add(new Command(text.toString().strip(), line - newlinesIn(script, start, at), column));
        text.setLength(0);
      } else if (token.startsWith("--") || token.startsWith("/*") && !token.startsWith("/*+")) {
        if (!text.isEmpty()) text.append(token.replaceAll("[^\n]", " "));
      } else if (!text.isEmpty() || !token.isBlank()) {
        if (text.isEmpty()) start = at;
        text.append(token.replace("\\;", ";"));
      }
      line += newlinesIn(token, 0, token.length());
    }
    return commands;
  }

  /** Hive counts lines from the start of the statement. This counts them from the start of the script. */
  String placed(String message) {
    return PLACE.matcher(message).replaceAll(place -> {
      int within = Integer.parseInt(place.group(2));
      int across = Integer.parseInt(place.group(3)) + (within == 1 ? column : 0);
      return place.group(1) + " " + (line + within - 1) + ":" + across;
    });
  }

  /** A shell's or Beeline's command needs no semicolon. */
  private static boolean isWholeLine(CharSequence text) {
    return !text.isEmpty() && text.charAt(0) == '!';
  }

  private static int endOfToken(String script, int at) {
    char first = script.charAt(at);
    if (script.startsWith("--", at)) {
      int newline = script.indexOf('\n', at);
      return newline < 0 ? script.length() : newline;
    }
    // After anything else it is more likely a glob, as in `dfs -rm logs/*`.
    boolean followsGap = at == 0 || " \t\r\n;,(".indexOf(script.charAt(at - 1)) >= 0;
    if (followsGap && script.startsWith("/*", at) && script.indexOf("*/", at + 2) > 0) {
      return script.indexOf("*/", at + 2) + 2;
    }
    if (first == '\\') return Math.min(at + 2, script.length());
    if (first != '\'' && first != '"' && first != '`') return at + 1;
    int end = at + 1;
    while (end < script.length() && script.charAt(end) != first) end += script.charAt(end) == '\\' && first != '`' ? 2 : 1;
    return Math.min(end + 1, script.length());
  }

  private static int newlinesIn(String text, int start, int end) {
    return (int) text.substring(start, end).chars().filter(c -> c == '\n').count();
  }
}
