package windrow.pig;

import java.util.List;
import java.util.regex.Pattern;
import org.apache.pig.impl.util.JarManager;

/** Tells Pig which jars to copy for each job: not those of the share lib, which every job has already. */
public final class Jars extends JarManager {
  /** See pinned-jars.ts. */
  private static final Pattern SHARED = Pattern.compile(".*/jars/[0-9a-f]{16}/[^/]+");

  private Jars() {}

  public static List<String> getDefaultJars() {
    return List.of();
  }

  @SuppressWarnings("rawtypes")
  public static String findContainingJar(Class type) {
    String jar = JarManager.findContainingJar(type);
    return jar != null && SHARED.matcher(jar).matches() ? null : jar;
  }
}
