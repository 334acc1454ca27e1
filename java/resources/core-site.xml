<?xml version="1.0"?>
<configuration>
  <property><name>fs.defaultFS</name><value>hdfs://localhost</value></property>

  <!-- A cluster's file system is windrow's root, and S3 is reached through windrow's store. -->
  <property><name>fs.hdfs.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.webhdfs.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.swebhdfs.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.viewfs.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.maprfs.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.s3.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.s3a.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.s3n.impl</name><value>windrow.fs.StoreFileSystem</value></property>
  <property><name>fs.AbstractFileSystem.hdfs.impl</name><value>windrow.fs.StoreFileContext</value></property>
  <property><name>fs.AbstractFileSystem.s3.impl</name><value>windrow.fs.StoreFileContext</value></property>
  <property><name>fs.AbstractFileSystem.s3a.impl</name><value>windrow.fs.StoreFileContext</value></property>
  <property><name>fs.AbstractFileSystem.s3n.impl</name><value>windrow.fs.StoreFileContext</value></property>

  <property><name>io.file.buffer.size</name><value>65536</value></property>
  <property><name>hadoop.tmp.dir</name><value>${java.io.tmpdir}</value></property>
</configuration>
