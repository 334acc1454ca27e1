import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.oozie.cli.OozieCLI;
import org.apache.oozie.client.OozieClient;
import org.json.simple.JSONValue;

/** Runs OozieCLI, or calls a method of OozieClient, for each line of JSON that it reads: [what, ...arguments]. */
public class Client {
  public static void main(String[] url) throws Exception {
    var replies = System.out;
    var client = new OozieClient(url[0]);
    var requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = requests.readLine()) != null; ) {
      var request = (List<?>) JSONValue.parse(line);
      var name = (String) request.get(0);
      var args = request.subList(1, request.size());
      replies.println(JSONValue.toJSONString(name.equals("cli") ? cli(args) : call(client, name, args)));
    }
  }

  private static Map<String, Object> cli(List<?> args) {
    var printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(System.out);
    var status = new OozieCLI().run(args.toArray(String[]::new));
    return Map.of("status", status, "output", printed.toString(UTF_8));
  }

  private static Map<String, Object> call(OozieClient client, String name, List<?> args) throws Exception {
    var method = Arrays.stream(OozieClient.class.getMethods())
        .filter(each -> each.getName().equals(name) && each.getParameterCount() == args.size())
        .findFirst()
        .orElseThrow();
    var reply = new TreeMap<String, Object>();
    try {
      reply.put("result", plain(method.invoke(client, args.stream().map(Client::argument).toArray())));
    } catch (InvocationTargetException error) {
      reply.put("error", error.getCause().toString());
    }
    return reply;
  }

  private static Object argument(Object json) {
    if (json instanceof Long) return ((Long) json).intValue();
    if (!(json instanceof Map)) return json;
    var properties = new Properties();
    properties.putAll((Map<?, ?>) json);
    return properties;
  }

  /** A job or an action becomes the results of its getters. The client reads a field only when it is asked for. */
  private static Object plain(Object value) {
    if (value instanceof Enum) return value.toString();
    if (value instanceof Date) return ((Date) value).getTime();
    if (value instanceof List) return ((List<?>) value).stream().map(Client::plain).collect(Collectors.toList());
    if (value == null || !Proxy.isProxyClass(value.getClass())) return value;
    var fields = new TreeMap<String, Object>();
    for (var getter : value.getClass().getInterfaces()[0].getMethods()) {
      if (getter.getName().startsWith("get")) fields.put(getter.getName().substring(3), read(value, getter));
    }
    return fields;
  }

  private static Object read(Object bean, Method getter) {
    try {
      return plain(getter.invoke(bean));
    } catch (ReflectiveOperationException error) {
      // The client declares a few getters that it has no field for.
      if (String.valueOf(error.getCause()).contains("Undefined method mapping")) return null;
      throw new IllegalStateException(getter.getName(), error.getCause());
    }
  }
}
