package windrow.task;

/** Where some sorted map output for one partition is in a local file. The bytes are in Hadoop's IFile format. */
record Segment(int partition, long start, long end) {}
