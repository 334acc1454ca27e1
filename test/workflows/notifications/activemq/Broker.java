import java.util.Arrays;
import java.util.List;
import javax.jms.Connection;
import javax.jms.Message;
import javax.jms.Session;
import org.apache.activemq.ActiveMQConnectionFactory;
import org.apache.activemq.broker.BrokerPlugin;
import org.apache.activemq.broker.BrokerService;
import org.apache.activemq.broker.TransportConnector;
import org.apache.activemq.security.AuthenticationUser;
import org.apache.activemq.security.SimpleAuthenticationPlugin;
import org.apache.oozie.client.event.jms.JMSMessagingUtils;
import org.apache.oozie.client.event.message.CoordinatorActionMessage;
import org.apache.oozie.client.event.message.EventMessage;
import org.apache.oozie.client.event.message.SLAMessage;
import org.apache.oozie.client.event.message.WorkflowJobMessage;

/**
 * ActiveMQ on loopback, with a JMS consumer for each pair of arguments: a topic and a selector. It prints its STOMP
 * port, then a line for each message as Oozie's client reads it, and ends when its input does.
 */
public class Broker {
  public static void main(String[] args) throws Exception {
    BrokerService broker = new BrokerService();
    broker.setPersistent(false);
    broker.setUseJmx(false);
    AuthenticationUser user = new AuthenticationUser("ann", "open sesame", "users");
    broker.setPlugins(new BrokerPlugin[] {new SimpleAuthenticationPlugin(List.of(user))});
    TransportConnector stomp = broker.addConnector("stomp://127.0.0.1:0");
    broker.start();

    Connection connection = new ActiveMQConnectionFactory(broker.getVmConnectorURI()).createConnection("ann", "open sesame");
    Session session = connection.createSession(false, Session.AUTO_ACKNOWLEDGE);
    for (int i = 0; i < args.length; i += 2) {
      String topic = args[i];
      session
          .createConsumer(session.createTopic(topic), args[i + 1])
          .setMessageListener(message -> System.out.println(topic + " " + describe(message)));
    }
    connection.start();
    System.out.println(stomp.getServer().getSocketAddress().getPort());
    System.in.readAllBytes();
    System.exit(0);
  }

  private static String describe(Message message) {
    try {
      EventMessage event = JMSMessagingUtils.getEventMessage(message);
      if (event instanceof WorkflowJobMessage job) {
        return join(job.getId(), job.getAppName(), job.getEventStatus(), job.getStatus(), job.getErrorMessage());
      }
      if (event instanceof CoordinatorActionMessage action) {
        return join(action.getId(), action.getEventStatus(), action.getNominalTime().toInstant(), action.getMissingDependency());
      }
      SLAMessage sla = (SLAMessage) event;
      return join(sla.getId(), sla.getAppType(), sla.getEventStatus(), sla.getSLAStatus(), sla.getExpectedEndTime().toInstant());
    } catch (Exception | LinkageError error) {
      return error.toString();
    }
  }

  private static String join(Object... fields) {
    return Arrays.toString(fields);
  }
}
