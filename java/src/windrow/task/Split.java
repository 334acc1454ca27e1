package windrow.task;

/**
 * A map's input.
 *
 * @param offset where its description is in the job's file of splits
 * @param size how many bytes its InputFormat says that it has
 */
public record Split(long offset, long size) {}
