package windrow.client;

import java.net.InetSocketAddress;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.mapreduce.MRConfig;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.protocol.ClientProtocol;
import org.apache.hadoop.mapreduce.protocol.ClientProtocolProvider;
import windrow.Partial;

/** Offers windrow to Hadoop's job client as the cluster, unless a job asks for local mode. */
public final class Provider extends ClientProtocolProvider {
  @Override
  public ClientProtocol create(Configuration conf) {
    if (MRConfig.LOCAL_FRAMEWORK_NAME.equals(conf.get(MRConfig.FRAMEWORK_NAME))) return null;
    // A jar that every job has on its class path already need not be staged as this job's own.
    String shared = conf.get("windrow.shared.job.jar");
    if (shared != null && shared.equals(conf.get(MRJobConfig.JAR))) conf.unset(MRJobConfig.JAR);
    return Partial.of(ClientProtocol.class, new Cluster(conf));
  }

  @Override
  public ClientProtocol create(InetSocketAddress jobTracker, Configuration conf) {
    return create(conf);
  }

  @Override
  public void close(ClientProtocol client) {}
}
