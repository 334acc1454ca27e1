package windrow;

import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.apache.hadoop.mapred.FileAlreadyExistsException;
import org.apache.hadoop.mapred.InvalidInputException;
import org.apache.hadoop.mapred.InvalidJobConfException;
import org.apache.oozie.action.hadoop.OozieActionConfiguratorException;

/**
 * An exception as the user should see it: Java's messages, and the user's own frames.
 *
 * @param isLasting whether the fault is in how the job is put together, so that another attempt would fail too
 */
public record Failure(String message, boolean isLasting) {
  private static final int MAX_FRAMES = 10;
  private static final int MAX_CAUSES = 10;
  private static final Pattern FRAMEWORK = Pattern.compile(
      "(java|javax|jdk|sun|com\\.sun|windrow|org\\.apache\\.oozie\\.action"
          + "|org\\.apache\\.hadoop\\.(conf|fs|io|mapred|mapreduce|security|util))\\..*");
  private static final Pattern WRONG_TYPE =
      Pattern.compile("(Type mismatch in|wrong (key|value) class).*", Pattern.DOTALL);
  private static final List<Class<?>> LASTING = List.of(
      ReflectiveOperationException.class,
      LinkageError.class,
      ClassCastException.class,
      ZipException.class,
      FileAlreadyExistsException.class,
      InvalidJobConfException.class,
      InvalidInputException.class,
      org.apache.hadoop.mapreduce.lib.input.InvalidInputException.class,
      OozieActionConfiguratorException.class);
  private static final Map<Class<?>, String> ADVICE = Map.of(
      ClassNotFoundException.class,
      "Check the name, and put the class's jar in the application's lib/ folder, oozie.libpath or -libjars.",
      UnsupportedClassVersionError.class,
      "Compile the class for Java " + Runtime.version().feature() + ", or set JAVA_HOME to a newer Java.",
      OutOfMemoryError.class,
      "Raise -Xmx in mapreduce.map.java.opts, mapreduce.reduce.java.opts or the action's java-opts.");

  public static Failure of(Throwable thrown) {
    List<Throwable> causes = causesOf(thrown);
    List<String> lines = new ArrayList<>();
    for (Throwable cause : causes) {
      if (lines.isEmpty()) lines.add(cause.toString());
      else if (!lines.get(0).endsWith(": " + cause.getMessage())) lines.add("Caused by: " + cause);
      List<String> frames = usersFrames(cause).stream().map(frame -> "\tat " + frame).toList();
      frames.stream().filter(frame -> !lines.contains(frame)).limit(MAX_FRAMES).toList().forEach(lines::add);
    }
    Throwable root = causes.get(causes.size() - 1);
    if (ADVICE.containsKey(root.getClass())) lines.add(ADVICE.get(root.getClass()));
    boolean isLasting = causes.stream().anyMatch(cause -> LASTING.stream().anyMatch(type -> type.isInstance(cause)))
        || WRONG_TYPE.matcher(String.valueOf(root.getMessage())).matches();
    return new Failure(String.join("\n", lines), isLasting);
  }

  /** The chain of causes, outermost first, less the wrappers that say nothing of their own. */
  private static List<Throwable> causesOf(Throwable thrown) {
    List<Throwable> causes = new ArrayList<>();
    for (Throwable each = thrown; each != null && causes.size() < MAX_CAUSES; each = each.getCause()) {
      if (!isMereWrapper(each)) causes.add(each);
    }
    return causes;
  }

  private static boolean isMereWrapper(Throwable thrown) {
    Throwable cause = thrown.getCause();
    if (cause == null) return false;
    String message = thrown.getMessage();
    return thrown instanceof InvocationTargetException
        || message == null
        || message.equals("Error in configuring object")
        || message.endsWith(cause.toString());
  }

  private static List<String> usersFrames(Throwable thrown) {
    return Arrays.stream(thrown.getStackTrace())
        .filter(frame -> !FRAMEWORK.matcher(frame.getClassName()).matches())
        .map(frame -> new StackTraceElement(
            frame.getClassName(), frame.getMethodName(), frame.getFileName(), frame.getLineNumber()))
        .map(StackTraceElement::toString)
        .toList();
  }
}
