<configuration>
  <property><name>mapreduce.local.map.tasks.maximum</name><value>${cores}</value></property>
  <property><name>mapreduce.local.reduce.tasks.maximum</name><value>${cores}</value></property>
  <property><name>mapreduce.client.completion.pollinterval</name><value>20</value></property>
  <property><name>mapreduce.client.progressmonitor.pollinterval</name><value>20</value></property>
</configuration>
