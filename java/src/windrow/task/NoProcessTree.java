package windrow.task;

import org.apache.hadoop.yarn.util.ResourceCalculatorProcessTree;

/** Spares each task Hadoop's walks through /proc, whose figures would be those of a JVM that many tasks share. */
public final class NoProcessTree extends ResourceCalculatorProcessTree {
  public NoProcessTree(String root) {
    super(root);
  }

  @Override
  public void updateProcessTree() {}

  @Override
  public String getProcessTreeDump() {
    return "";
  }

  @Override
  public boolean checkPidPgrpidForMatch() {
    return true;
  }
}
