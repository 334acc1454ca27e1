package windrow;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;

/** Hadoop's protocols have dozens of methods, most of them about queues, tokens and trackers that windrow lacks. */
public final class Partial {
  private Partial() {}

  /** An implementation of {@code protocol} by the public methods of {@code target}. Any other is refused by name. */
  public static <Protocol> Protocol of(Class<Protocol> protocol, Object target) {
    InvocationHandler handler = (proxy, method, arguments) -> {
      try {
        return target.getClass().getMethod(method.getName(), method.getParameterTypes()).invoke(target, arguments);
      } catch (NoSuchMethodException missing) {
        throw new UnsupportedOperationException("windrow does not offer Hadoop's " + method.getName() + ".");
      } catch (InvocationTargetException thrown) {
        throw thrown.getCause();
      }
    };
    return protocol.cast(Proxy.newProxyInstance(protocol.getClassLoader(), new Class<?>[] {protocol}, handler));
  }
}
