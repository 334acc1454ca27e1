package windrow;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.util.Arrays;
import org.junit.Test;

public class FailureTest {
  @Test
  public void keepsTheMessagesAndTheUsersFramesOnce() {
    Throwable cause = at(new NumberFormatException("x"), "java.lang.Integer", "shop.Parser", "shop.Mapper");
    Throwable thrown = at(
        new IOException("bad line", cause), "shop.Mapper", "org.apache.hadoop.mapred.MapTask", "windrow.task.Worker");
    String expected = """
        java.io.IOException: bad line
        \tat shop.Mapper.run(Source.java:1)
        Caused by: java.lang.NumberFormatException: x
        \tat shop.Parser.run(Source.java:1)""";
    assertEquals(new Failure(expected, false), Failure.of(new InvocationTargetException(thrown)));
  }

  @Test
  public void aMissingClassWillStayMissing() {
    Failure failure = Failure.of(new RuntimeException(at(new ClassNotFoundException("shop.Mapper"))));
    assertTrue(failure.isLasting());
    assertTrue(failure.message().startsWith("java.lang.ClassNotFoundException: shop.Mapper\nCheck the name"));
  }

  private static Throwable at(Throwable thrown, String... classes) {
    var frames = Arrays.stream(classes).map(type -> new StackTraceElement(type, "run", "Source.java", 1));
    thrown.setStackTrace(frames.toArray(StackTraceElement[]::new));
    return thrown;
  }
}
