package windrow.task;

import java.util.List;
import java.util.Map;

/**
 * What the host asks of a task JVM.
 *
 * @param folder an empty local folder for the task's own files
 * @param jobJar the local copy of the jar that the job was submitted with, or null
 * @param classpath the job's other local jars and folders, in order
 * @param split for a map
 * @param segments for a reduce, where the mappers' output is in the folder's file "segments"
 */
record Order(
    Kind kind,
    int index,
    int attempt,
    Map<String, String> properties,
    String jobJar,
    List<String> classpath,
    String folder,
    Split split,
    List<Segment> segments) {

  enum Kind { submit, map, reduce, commit }
}
