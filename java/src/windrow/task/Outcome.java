package windrow.task;

import java.util.List;
import java.util.Map;

/**
 * What a task tells the host when it has succeeded.
 *
 * @param mapOutput a mapper's local file of sorted output, or null
 * @param segments what that file holds
 */
record Outcome(Map<String, Map<String, Long>> counters, String mapOutput, List<Segment> segments) {
  static final Outcome NONE = new Outcome(Map.of(), null, List.of());
}
