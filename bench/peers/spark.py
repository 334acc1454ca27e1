"""One workload on Spark's DataFrame API, in local mode on every core: spark.py WORKLOAD INPUT OUTPUT"""

import os
import sys

os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"

from pyspark.sql import SparkSession

workload, source, output = sys.argv[1:]
settings = {"spark.ui.enabled": False, "spark.driver.memory": "4g", "spark.sql.shuffle.partitions": os.cpu_count()}
session = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
session.read.text(source).createTempView("input")

if workload == "sort":
    session.sql("SELECT value FROM input ORDER BY value").write.text(output)
else:
    queries = {
        "wordcount": "SELECT key, count(*) FROM (SELECT explode(split(value, ' ')) AS key FROM input) GROUP BY key",
        "revenue": """SELECT left(fields[0], 7) AS key, sum(double(fields[3]))
                      FROM (SELECT split(value, ',') AS fields FROM input) GROUP BY key""",
    }
    session.sql(f"{queries[workload]} SORT BY key").write.csv(output, sep="\t")
