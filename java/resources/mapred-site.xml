<?xml version="1.0"?>
<configuration>
  <!-- Any name but "local" leads to windrow. This is the one that tools take for a cluster. -->
  <property><name>mapreduce.framework.name</name><value>yarn</value></property>
  <property><name>mapreduce.client.libjars.wildcard</name><value>false</value></property>
  <property><name>mapreduce.client.completion.pollinterval</name><value>20</value></property>
  <property><name>mapreduce.client.progressmonitor.pollinterval</name><value>20</value></property>
  <property><name>mapreduce.job.split.metainfo.maxsize</name><value>-1</value></property>

  <property><name>mapreduce.job.reduce.shuffle.consumer.plugin.class</name><value>windrow.task.SegmentMerge</value></property>
  <property><name>mapreduce.job.process-tree.class</name><value>windrow.task.NoProcessTree</value></property>
  <property><name>mapreduce.task.io.sort.factor</name><value>100</value></property>

  <!-- A task's files stay out of the output folder until the whole job commits. -->
  <property><name>mapreduce.fileoutputcommitter.algorithm.version</name><value>1</value></property>
</configuration>
